// Shapes say what a part of a file must hold. They check its outline, before any section is read.
import { Section } from "@hierx/io/internal";

/** The file holds something else at this path than its format says. */
export class Misshapen extends Error {}

/** Throws unless the outline at `path` stands for a `Data`. */
export interface Shape<Data> {
  (outline: unknown, path: string): void;
  /** Never set: it only carries the type. */
  readonly data?: [Data];
}

export type DataOf<S> = S extends Shape<infer Data> ? Data : never;

type Fields = Record<string, Shape<unknown>>;

function satisfying<Data>(test: (outline: unknown) => boolean): Shape<Data> {
  return (outline, path) => {
    if (!test(outline)) throw new Misshapen(`${path} is missing or of the wrong type`);
  };
}

export const number = satisfying<number>((outline) => typeof outline === "number");
export const boolean = satisfying<boolean>((outline) => typeof outline === "boolean");

export function oneOf<const Choice>(...choices: Choice[]): Shape<Choice> {
  return satisfying((outline) => choices.some((choice) => choice === outline));
}

function section<Data>(...Types: unknown[]): Shape<Data> {
  return satisfying((outline) => outline instanceof Section && Types.includes(outline.Type));
}

export const u8 = section<Uint8Array>(Uint8Array);
export const u16 = section<Uint16Array>(Uint16Array);
export const u32 = section<Uint32Array>(Uint32Array);
export const i32 = section<Int32Array>(Int32Array);
export const f32 = section<Float32Array>(Float32Array);
export const f64 = section<Float64Array>(Float64Array);
export const u16OrF32 = section<Uint16Array | Float32Array>(Uint16Array, Float32Array);

/** Absent or nil. */
export function optional<Data>(shape: Shape<Data>): Shape<Data | undefined | null> {
  return (outline, path) => {
    if (outline !== undefined && outline !== null) shape(outline, path);
  };
}

export function list<Data>(item: Shape<Data>): Shape<readonly Data[]> {
  return (outline, path) => {
    satisfying(Array.isArray)(outline, path);
    for (const [index, each] of (outline as unknown[]).entries()) item(each, `${path}.${index}`);
  };
}

/** Further keys are let be, so that a later writer can add some. */
export function map<F extends Fields>(fields: F): Shape<{ [Key in keyof F]: DataOf<F[Key]> }> {
  return (outline, path) => {
    satisfying((each) => typeof each === "object" && each !== null)(outline, path);
    for (const [key, shape] of Object.entries(fields)) {
      shape((outline as Record<string, unknown>)[key], `${path}.${key}`);
    }
  };
}
