import iconv from "iconv-lite";

/** The language bytes of dBASE and FoxPro that stand for each code page. */
const LANGUAGES: Record<string, number[]> = {
  cp437: [1, 9, 11, 13, 15, 17, 21, 24, 25, 27],
  cp737: [106, 134],
  cp850: [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55],
  cp852: [31, 34, 35, 64, 100, 135],
  cp857: [107, 136],
  cp860: [36],
  cp861: [103],
  cp863: [28, 108],
  cp865: [8, 23, 102],
  cp866: [38, 101],
  cp874: [80, 124],
  cp932: [19, 123],
  cp936: [77, 122],
  cp949: [78, 121],
  cp950: [79, 120],
  cp1250: [200],
  cp1251: [201],
  cp1253: [203],
  cp1254: [202],
  cp1255: [125],
  cp1256: [126],
  cp1257: [204],
  macroman: [4],
  maccyrillic: [150],
  maccenteuro: [151],
  macgreek: [152],
};
/** None, and those for "Windows", which writers set whatever their machine's code page is. */
const VAGUE = [0, 3, 87, 88, 89];

function namedEncoding(cpg: string): string | undefined {
  const name = cpg
    .replace(/^(ANSI|OEM|Windows|CP)[ _-]?(?=\d)/i, "")
    .replace(/^(?:ISO[ _-]?)?8859[_-]?(?=\d)|^2859(?=\d$)/i, "iso-8859-")
    .replace(/^28605$/, "iso-8859-15")
    .replace(/^65001$/, "utf8")
    .replace(/^20866$/, "koi8-r")
    .replace(/^54936$/, "gb18030");
  return [name, `cp${name}`].find((each) => iconv.encodingExists(each));
}

/** The encoding that a .cpg file or else the language byte states, or what was stated in vain. */
export function statedEncoding(
  language: number,
  cpg = "",
): { encoding?: string; unknown?: string } {
  const name = cpg.trim();
  const byte = Number(/^LDID\/(\d+)$/i.exec(name)?.[1] ?? language);
  const encoding =
    namedEncoding(name) ?? Object.keys(LANGUAGES).find((page) => LANGUAGES[page].includes(byte));
  if (encoding) return { encoding };
  if (name !== "" && !/^(LDID|ANSI$|System$)/i.test(name))
    return { unknown: `the code page ${JSON.stringify(name.slice(0, 40))}` };
  return VAGUE.includes(byte) ? {} : { unknown: `the language byte ${byte}` };
}
