// Coordinate systems in PROJJSON, as GeoParquet has them.
import {
  boundShift,
  CrsFault,
  codeOf,
  type Definition,
  type Description,
  degreesIn,
} from "./definition.js";

type Unit = string | { type?: string; conversion_factor: number };
type Measure = number | { value: number; unit?: Unit };

interface Operation {
  method: { name: string };
  parameters?: { name: string; value: number; unit?: Unit }[];
}

interface Datum {
  name?: string;
  ellipsoid?: {
    radius?: Measure;
    semi_major_axis?: Measure;
    semi_minor_axis?: Measure;
    inverse_flattening?: number;
  };
  prime_meridian?: { longitude?: Measure };
}

interface System {
  type?: string;
  name?: string;
  id?: { authority: string; code: string | number };
  ids?: System["id"][];
  components?: System[];
  source_crs?: System;
  transformation?: Operation;
  base_crs?: System;
  conversion?: Operation;
  datum?: Datum;
  datum_ensemble?: Datum;
  coordinate_system?: { subtype?: string; axis?: { direction: string; unit?: Unit }[] };
}

/** Degrees or metres in a unit. Only those two, and unity, go by their names alone. */
function sizeOf(unit: Unit = "unity"): number {
  if (typeof unit === "string") return /^(metre|meter|degree|unity)$/.test(unit) ? 1 : Number.NaN;
  return unit.type === "AngularUnit" ? degreesIn(unit.conversion_factor) : unit.conversion_factor;
}

const amountOf = (measure: Measure = 0): number =>
  typeof measure === "number" ? measure : measure.value * sizeOf(measure.unit);

const parametersOf = (operation?: Operation): Definition["parameters"] =>
  operation?.parameters?.map((parameter) => [parameter.name, amountOf(parameter)]) ?? [];

function codeIn({ id, ids }: System): string | undefined {
  const first = id ?? ids?.[0];
  return first && codeOf(first.authority, first.code);
}

function definitionOf(
  system: System,
  { ellipsoid, prime_meridian }: Datum = {},
): Definition | undefined {
  if (!ellipsoid) return undefined;
  const radius = amountOf(ellipsoid.semi_major_axis ?? ellipsoid.radius);
  const minor = amountOf(ellipsoid.semi_minor_axis ?? radius);
  const { subtype, axis = [] } = system.coordinate_system ?? {};
  const isGeocentric = subtype === "Cartesian" && !system.conversion;
  return {
    radius,
    inverseFlattening:
      ellipsoid.inverse_flattening ?? (minor === radius ? 0 : radius / (radius - minor)),
    meridian: amountOf(prime_meridian?.longitude),
    unit: sizeOf(axis[0]?.unit),
    method: isGeocentric ? "geocentric" : system.conversion?.method.name,
    parameters: parametersOf(system.conversion),
    axes: axis.map(({ direction }) => direction),
  };
}

export function describeJson(system: System): Description {
  const { components, source_crs: source, transformation } = system;
  if (components) return describeJson(components[0]);
  if (source) {
    const shift = boundShift(transformation?.method.name ?? "", parametersOf(transformation));
    return { ...describeJson(source), shift };
  }
  const base = system.base_crs ?? system;
  const datum = base.datum ?? base.datum_ensemble;
  if (!datum && !codeIn(system)) throw new CrsFault("it has neither a datum nor a code");
  return {
    name: String(system.name ?? codeIn(system) ?? "unnamed"),
    code: codeIn(system),
    definition: definitionOf(system, datum),
    baseCode: codeIn(base),
    datum: datum?.name,
  };
}
