// Coordinate systems in well-known text: versions 1 and 2, and Esri's .prj.
import {
  boundShift,
  CrsFault,
  codeOf,
  type Definition,
  type Description,
  degreesIn,
  kindOf,
} from "./definition.js";

interface Node {
  key: string;
  /** Its texts, numbers and bare words, in order. */
  values: string[];
  children: Node[];
}

const TOKEN = /"((?:[^"]|"")*)"|(\w+)\s*[[(]|([\])])|([^\s,"[\]()]+)/g;
const HORIZONTAL = /^(BASE)?(PROJ(ECTED)?|GEOG(RAPHIC)?|GEOD(ETIC)?)CR?S$/;
const UNIT = /UNIT$/;
const PARIS = 2.33722917;

function parse(text: string): Node {
  const path: Node[] = [{ key: "", values: [], children: [] }];
  for (const [, quoted, key, close, bare] of text.matchAll(TOKEN)) {
    const node = path[path.length - 1];
    if (key) {
      path.push({ key: key.toUpperCase(), values: [], children: [] });
      node.children.push(path[path.length - 1]);
    } else if (!close) node.values.push(quoted ?? bare);
    else if (path.length > 1) path.pop();
  }
  if (path.length > 1) throw new CrsFault("its text is cut short");
  return path[0];
}

const child = (node: Node | undefined, key: RegExp): Node | undefined =>
  node?.children.find((each) => key.test(each.key));
const children = (node: Node | undefined, key: RegExp): Node[] =>
  node?.children.filter((each) => key.test(each.key)) ?? [];

/** The size of a node's own unit, in metres or radians. Version 2 may give it on the axes. */
function unitOf(node: Node | undefined): number | undefined {
  const unit = child(node, UNIT) ?? child(child(node, /^AXIS$/), UNIT);
  return unit && Number(unit.values[1]);
}

function codeIn(node: Node | undefined): string | undefined {
  const id = child(node, /^(AUTHORITY|ID)$/);
  return id && codeOf(id.values[0], id.values[1]);
}

/** `angle` and `length` are the units, in radians and metres, of parameters that give none. */
function parametersOf(
  node: Node | undefined,
  angle: number,
  length: number,
): Definition["parameters"] {
  return children(node, /^PARAMETER$/).map((parameter) => {
    const [name, value] = parameter.values;
    const kind = /translation/i.test(name) ? "length" : kindOf(name);
    const unit = unitOf(parameter) ?? { angle, length, ratio: 1 }[kind];
    return [name, Number(value) * (kind === "angle" ? degreesIn(unit) : unit)];
  });
}

function meridianOf(base: Node, angle: number): number {
  const meridian = child(base, /^PRIMEM/);
  if (!meridian) return 0;
  const [value, unit] = [Number(meridian.values[1]), unitOf(meridian)];
  if (unit !== undefined) return value * degreesIn(unit);
  // The standard has it in the system's unit, but GDAL and Esri write degrees.
  return Math.abs(value * degreesIn(angle) - PARIS) < 1e-6 ? PARIS : value;
}

function describeSystem(system: Node): Description {
  const base = child(system, HORIZONTAL) ?? system;
  const datum = child(base, /^(GEODETIC)?DATUM$|^(ENSEMBLE|TRF)$/);
  const ellipsoid = child(datum, /^(SPHEROID|ELLIPSOID)$/);
  const conversion = child(system, /^CONVERSION$/) ?? system;
  const method = child(conversion, /^(PROJECTION|METHOD)$/)?.values[0];
  const extension = children(system, /^EXTENSION$/).find(({ values }) => values[0] === "PROJ4");
  const angle = unitOf(base) ?? unitOf(child(base, /^PRIMEM/)) ?? Math.PI / 180;
  const length = unitOf(system) ?? 1;
  const isProjected = system.key.startsWith("PROJ");
  const isOdd =
    child(system, /^DERIVINGCONVERSION$/) ||
    (!isProjected && /cartesian/i.test(child(system, /^CS$/)?.values[0] ?? ""));
  const definition: Definition | undefined = ellipsoid && {
    radius: Number(ellipsoid.values[1]) * (unitOf(ellipsoid) ?? 1),
    inverseFlattening: Number(ellipsoid.values[2]),
    meridian: meridianOf(base, angle),
    unit: isProjected ? length : degreesIn(angle),
    method: isOdd ? "derived or geocentric" : isProjected ? (method ?? "unnamed") : undefined,
    parameters: parametersOf(conversion, angle, length),
    axes: children(system, /^AXIS$/).map(({ values }) => values[1] ?? ""),
  };
  return {
    name: system.values[0] ?? "unnamed",
    code: codeIn(system),
    definition: extension?.values[1] ?? definition,
    baseCode: codeIn(base),
    datum: datum?.values[0],
    shift: child(datum, /^TOWGS84$/)?.values.map(Number),
  };
}

/** The horizontal system, from within any that adds heights to it or binds it to WGS 84. */
function describeNode(node: Node): Description {
  if (HORIZONTAL.test(node.key)) return describeSystem(node);
  const inner = node.children.find(
    ({ key }) => HORIZONTAL.test(key) || /^(SOURCE|BOUND|COMPOUND)CRS$|^COMPD_CS$/.test(key),
  );
  if (!inner) throw new CrsFault("it is neither geographic nor projected");
  const description = describeNode(inner);
  const bound = child(node, /^ABRIDGEDTRANSFORMATION$/);
  if (!bound) return description;
  const parameters = parametersOf(bound, Math.PI / 180 / 3600, 1);
  return {
    ...description,
    shift: boundShift(child(bound, /^METHOD$/)?.values[0] ?? "", parameters),
  };
}

export const describeWkt = (text: string): Description => describeNode(parse(text));
