import { describe, expect, test } from "vitest";
import { travelProfile } from "../src/osm/profiles/built-in.js";
import { parseDuration, parseSpeed } from "../src/osm/profiles/tag-values.js";
import { parseTags } from "./support/osm-files.js";

/** Km/h along and against the way. */
function speeds(name, tags, options?) {
  const rule = travelProfile(name, options).way(parseTags(tags), () => {});
  return rule ? [rule.forward, rule.backward].map((speed) => Number(speed.toFixed(1))) : [0, 0];
}

describe("ways", () => {
  test.each([
    ["highway=residential", 25, 25],
    ["highway=motorway", 90, 0],
    ["highway=motorway,oneway=no", 90, 90],
    ["highway=motorway_link", 45, 45],
    ["highway=primary,junction=roundabout", 65, 0],
    ["highway=primary,junction=circular", 65, 0],
    ["highway=primary,junction=roundabout,oneway=no", 65, 65],
    ["highway=primary,oneway=true", 65, 0],
    ["highway=primary,oneway=-1", 0, 65],
    ["highway=primary,oneway=reverse", 0, 65],
    ["highway=primary,oneway=alternating", 65, 65],
    ["highway=primary,oneway=reversible", 0, 0],
    ["highway=primary,oneway=yes,oneway:motorcar=no", 65, 65],
    ["highway=primary,maxspeed=50", 40, 40],
    ["highway=residential,maxspeed=30 mph", 38.6, 38.6],
    ["highway=primary,maxspeed=signals", 65, 65],
    ["highway=primary,maxspeed=signals,maxspeed:type=DE:urban", 40, 40],
    ["highway=primary,maxspeed=100,maxspeed:backward=50", 80, 40],
    ["highway=primary,maxspeed=100,maxspeed:advisory=50", 40, 40],
    ["highway=primary,maxspeed=100,surface=gravel", 40, 40],
    ["highway=primary,access=no", 0, 0],
    ["highway=primary,access=private", 0, 0],
    ["highway=primary,access=destination", 65, 65],
    ["highway=primary,access=no,motorcar=yes", 65, 65],
    ["highway=primary,access=yes,vehicle=no", 0, 0],
    ["highway=primary,motor_vehicle=agricultural;forestry", 0, 0],
    ["highway=primary,motor_vehicle=agricultural; destination", 65, 65],
    ["highway=primary,motor_vehicle:backward=no", 65, 0],
    ["highway=primary,area=yes", 0, 0],
    ["highway=service", 15, 15],
    ["highway=service,service=driveway", 0, 0],
    ["highway=track", 0, 0],
    ["highway=track,motor_vehicle=yes,maxspeed=100", 10, 10],
    ["highway=footway,access=yes", 0, 0],
    ["highway=busway", 0, 0],
    ["highway=construction,motorcar=yes", 0, 0],
    ["highway=constructor", 0, 0],
    ["route=ferry", 15, 15],
    ["route=ferry,highway=primary", 15, 15],
    ["route=ferry,foot=yes", 0, 0],
    ["route=ferry,foot=yes,motorcar=yes", 15, 15],
    ["route=ferry,motor_vehicle=no", 0, 0],
    ["building=yes", 0, 0],
  ])("drive: %s", (tags, ...expected) => expect(speeds("drive", tags)).toEqual(expected));

  test.each([
    ["highway=trunk,oneway=yes", 5, 5],
    ["highway=trunk,motorroad=yes", 0, 0],
    ["highway=motorway", 0, 0],
    ["highway=motorway,foot=yes", 5, 5],
    ["highway=cycleway", 5, 5],
    ["highway=cycleway,foot=no", 0, 0],
    ["highway=primary,sidewalk=separate", 5, 5],
    ["highway=primary,foot=use_sidepath", 0, 0],
    ["highway=track,access=private", 0, 0],
    ["highway=track,access=private,foot=designated", 5, 5],
    ["highway=pedestrian,area=yes", 5, 5],
    ["highway=steps,conveying=forward", 5, 0],
    ["highway=proposed,foot=yes", 0, 0],
    ["man_made=pier", 5, 5],
    ["route=ferry,highway=path", 15, 15],
    ["route=ferry,foot=no", 0, 0],
    ["route=shuttle_train", 0, 0],
  ])("walk: %s", (tags, ...expected) => expect(speeds("walk", tags)).toEqual(expected));

  test.each([
    ["highway=cycleway", 15, 15],
    ["highway=track", 12, 12],
    ["highway=footway", 4, 4],
    ["highway=footway,bicycle=yes", 15, 15],
    ["highway=steps,bicycle=yes", 2, 2],
    ["highway=cycleway,bicycle=dismount", 4, 4],
    ["highway=residential,oneway=yes", 15, 4],
    ["highway=residential,oneway=yes,foot=no", 15, 0],
    ["highway=residential,oneway=yes,oneway:bicycle=no", 15, 15],
    ["highway=residential,oneway=yes,cycleway=opposite_lane", 15, 15],
    ["highway=residential,oneway=yes,cycleway:left=lane,cycleway:left:oneway=-1", 15, 15],
    ["highway=residential,oneway=yes,cycleway:right=lane", 15, 4],
    ["highway=primary,bicycle=no", 4, 4],
    ["highway=primary,bicycle=no,foot=no", 0, 0],
    ["highway=service,access=private", 0, 0],
    ["highway=motorway", 0, 0],
    ["highway=motorway,bicycle=yes", 15, 0],
  ])("bike: %s", (tags, ...expected) => expect(speeds("bike", tags)).toEqual(expected));

  test("a chosen speed beats the limit, opens a class or closes it, and leaves pushing alone", () => {
    const options = { speeds: { primary: 20, track: 30, service: 0 } };
    expect(speeds("drive", "highway=primary,maxspeed=100,oneway=yes", options)).toEqual([20, 0]);
    expect(speeds("drive", "highway=track", options)).toEqual([30, 30]);
    expect(speeds("drive", "highway=track,access=no", options)).toEqual([0, 0]);
    expect(speeds("bike", "highway=primary,oneway=yes", options)).toEqual([20, 4]);
    for (const name of ["drive", "walk", "bike"]) {
      expect(speeds(name, "highway=service", options)).toEqual([0, 0]);
    }
  });

  test("private roads can be let in", () => {
    const options = { privateRoads: true };
    expect(speeds("drive", "highway=residential,access=private", options)).toEqual([25, 25]);
    expect(speeds("drive", "highway=residential,access=no", options)).toEqual([0, 0]);
  });

  test("a misspelt class, a wild speed and an unknown profile are refused", () => {
    expect(() => travelProfile("drive", { speeds: { primery: 5 } })).toThrow(/not a road class/);
    expect(() => travelProfile("drive", { speeds: { primary: -5 } })).toThrow(/from 0 to/);
    expect(() => travelProfile("toString" as never)).toThrow(/use drive, walk or bike/);
  });
});

test.each([
  ["drive", "highway=traffic_signals", 0],
  ["drive", "barrier=bollard", Infinity],
  ["drive", "barrier=bollard,bollard=rising", 0],
  ["drive", "barrier=bollard,motorcar=yes", 0],
  ["drive", "barrier=toll_booth", 0],
  ["drive", "barrier=gate", 60],
  ["drive", "barrier=gate,locked=yes", Infinity],
  ["drive", "barrier=lift_gate,access=private", Infinity],
  ["drive", "barrier=kerb,kerb=lowered", 0],
  ["drive", "barrier=height_restrictor,maxheight=2.1", 0],
  ["drive", "barrier=height_restrictor,maxheight=1.5 m", Infinity],
  ["walk", "barrier=stile", 0],
  ["walk", "barrier=fence", Infinity],
  ["walk", "barrier=gate,access=private", Infinity],
  ["walk", "barrier=gate,access=private,foot=yes", 0],
  ["bike", "barrier=bollard", 0],
  ["bike", "barrier=wall", Infinity],
  ["drive", "barrier=bollard,access=destination", 0],
  ["drive", "barrier=chain,access=permissive", 0],
  ["drive", "barrier=block,access=designated", 0],
  ["drive", "barrier=bollard,access=yes,motorcar=no", Infinity],
  ["drive", "barrier=bollard,bicycle=yes", Infinity],
  ["drive", "motor_vehicle=no", Infinity],
  ["drive", "access=no,motorcar=yes", 0],
  ["drive", "access=destination", 0],
  ["drive", "amenity=parking,access=private", 0],
  ["drive", "amenity=parking_entrance,access=private", Infinity],
  ["walk", "entrance=yes,access=private", Infinity],
  ["walk", "foot=no", Infinity],
  ["walk", "barrier=no,foot=no", Infinity],
  ["walk", "highway=crossing,foot=no", 0],
  ["walk", "motor_vehicle=no", 0],
  ["walk", "barrier=fence,access=customers;permissive", 0],
  ["bike", "bicycle=no", 0],
  ["bike", "access=no", Infinity],
  ["bike", "access=no,bicycle=yes", 0],
] as const)("%s at a node with %s takes %d s", (name, tags, seconds) => {
  expect(travelProfile(name).node(parseTags(tags))).toBe(seconds);
});

test.each([
  ["50 km/h", 50],
  ["30mph", 48.28],
  ["10 knots", 18.52],
  ["100,2", 100.2],
  ["70|100", 85],
  ["100;70", 85],
  ["none", 140],
  ["FR:urban", 50],
  ["DE:rural", 100],
  ["DE:zone:30", 30],
  ["GB:nsl_single", 96.56],
  ["UK:motorway", 112.65],
  ["GB:zone20", 32.19],
  ...["0", "", "-30", "7000", "signals", "0x20", "1e2"].map((text) => [text, undefined] as const),
])("maxspeed %j is %s km/h", (text, kmh) => {
  expect(parseSpeed(text)?.toFixed(2)).toBe(kmh?.toFixed(2));
});

test.each([
  ["20", 1200],
  ["1:30", 5400],
  ["00:05:30", 330],
  ["PT1H15M", 4500],
  ["P1DT1S", 86_401],
  ...["", "0", "soon", "P"].map((text) => [text, undefined] as const),
])("duration %j is %s s", (text, seconds) => expect(parseDuration(text)).toBe(seconds));

test.each([
  ["BE-BRU:urban", 30, 0],
  ["BE-VLG:rural", 70, 0],
  ["BE-WAL:rural", 90, 0],
  ["BE-VLG:motorway", 120, 0],
  ["CA-ON:rural", 80, 0],
  ["ZA:urban", 60, 0],
  ["PH:urban", 40, 0],
  ["RU:living_street", 20, 0],
  ["AR:urban:primary", 60, 0],
  ["IT:urban", 50, 0],
  ["KE:urban", 50, 1],
  ["CA-YT:rural", 90, 1],
])("the code %s is %d km/h, with %d guesses counted", (code, limit, guesses) => {
  const notes = [];
  const tags = parseTags(`highway=secondary,maxspeed=${code}`);
  const rule = travelProfile("drive").way(tags, (what) => notes.push(what));
  expect([rule.forward, notes.length]).toEqual([0.8 * limit, guesses]);
});
