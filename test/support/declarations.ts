import { basename } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
const PRIVATE_MEMBER = /^ +(private (?!constructor)|#private).*\n/gm;

const statementOf = (node) => (ts.isSourceFile(node.parent) ? node : statementOf(node.parent));

const print = (statement) =>
  printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(PRIVATE_MEMBER, "")
    .replace(/^declare /, "");

/**
 * Reads built declaration files. Gives a function from one of them to its exports, followed by the
 * package's own types that they mention, since a change in those reaches users too.
 */
export function readDeclarations(entries) {
  const program = ts.createProgram(entries, {
    module: ts.ModuleKind.NodeNext,
    noLib: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const original = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const distOf = (node) => node.getSourceFile().fileName.replace(/\/dist\/(?!.*\/dist\/).*/, "");
  const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

  return (entry) => {
    const source = program.getSourceFile(entry);
    if (!source) throw new Error(`${entry} is missing; run the script build:types.`);
    const statementsOf = (symbol) =>
      (symbol.declarations ?? []).filter((node) => !ts.isSourceFile(node)).map(statementOf);
    const isOwn = (statement) => distOf(statement) === distOf(source);

    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(source)).sort(byName);
    const seen = new Set(exported.flatMap((symbol) => statementsOf(original(symbol))));
    const mentioned = [];
    const follow = (node) => {
      const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      for (const statement of symbol ? statementsOf(original(symbol)) : []) {
        if (seen.has(statement) || !isOwn(statement)) continue;
        seen.add(statement);
        mentioned.push({ name: original(symbol).name, statement });
      }
      ts.forEachChild(node, follow);
    };
    // A Set's iterator also visits what `follow` adds.
    for (const statement of seen) if (isOwn(statement)) follow(statement);

    const describe = (symbol) =>
      statementsOf(original(symbol)).map((statement) => {
        if (!isOwn(statement)) {
          return `export { ${symbol.name} } from "@hierx/${basename(distOf(statement))}";`;
        }
        const asType = symbol.declarations.some(ts.isTypeOnlyExportDeclaration);
        const note = asType && ts.isClassDeclaration(statement) ? "// As a type only.\n" : "";
        return `${note}export ${print(statement).replace(original(symbol).name, () => symbol.name)}`;
      });
    const rest = mentioned.sort(byName).map(({ statement }) => print(statement));
    if (rest.length > 0) rest.unshift("// Mentioned above, but not exported.");
    return `${[...exported.flatMap(describe), ...rest].join("\n\n")}\n`;
  };
}
