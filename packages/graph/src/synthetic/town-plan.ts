export type Place = [x: number, y: number];
export type LandUse = "centre" | "terraces" | "suburb" | "industry" | "park" | "village";

export interface District {
  centre: Place;
  use: LandUse;
  /** Direction of its street lattice, in radians. */
  bearing: number;
  /** Its streets end this far from its centre, or where another district is nearer. */
  reach: number;
}

export interface MainRoad {
  /** Where the road is, for `along` from 0 to 1. */
  at: (along: number) => Place;
  kmPerHour: number;
}

/** Where things go, before any street is laid. The centre is at (0, 0); lengths are metres. */
export interface TownPlan {
  /** Roughly the distance to the middle of the river, with the sign of the bank. */
  fromRiver: (x: number, y: number) => number;
  roads: MainRoad[];
  districts: District[];
}

type Random = () => number;

const TURN = 2 * Math.PI;
const RADIAL_COUNT = 7;
const DISTRICT_SPACING = 680;

const polar = (distance: number, angle: number): Place => [
  distance * Math.cos(angle),
  distance * Math.sin(angle),
];

/** A smooth random curve of period 2π that stays within -1 and 1. */
function wave(random: Random): (angle: number) => number {
  const [a, b, c] = [random(), random(), random()].map((share) => TURN * share);
  return (t) => 0.5 * Math.sin(2 * t + a) + 0.3 * Math.sin(3 * t + b) + 0.2 * Math.sin(5 * t + c);
}

function planRiver(radius: number, random: Random): TownPlan["fromRiver"] {
  const meander = wave(random);
  const middle = (x: number): number => radius * (0.2 * meander((1.3 * x) / radius) - 0.22);
  return (x, y) => (y - middle(x)) / Math.hypot(1, middle(x + 0.5) - middle(x - 0.5));
}

function planRadials(radius: number, random: Random): MainRoad[] {
  return Array.from({ length: RADIAL_COUNT }, (_, index) => {
    const heading = (TURN * (index + 0.25 + 0.4 * random())) / RADIAL_COUNT;
    const bend = wave(random);
    const at = (along: number) => polar(1.4 * radius * along, heading + 0.12 * bend(2 * along));
    return { at, kmPerHour: 50 };
  });
}

function planRing(radius: number, kmPerHour: number, random: Random): MainRoad {
  const bend = wave(random);
  return { at: (along) => polar(radius * (1 + 0.1 * bend(TURN * along)), TURN * along), kmPerHour };
}

function planDistricts(radius: number, random: Random): District[] {
  const outline = wave(random);
  const works = polar(0.7 * radius, TURN * random());
  const useAt = ([x, y]: Place): LandUse => {
    const out = Math.hypot(x, y) / radius;
    if (out < 0.17) return "centre";
    if (Math.hypot(x - works[0], y - works[1]) < 0.22 * radius) return "industry";
    if (random() < 0.04 + 0.12 * out) return "park";
    return out < 0.35 + 0.3 * random() ? "terraces" : "suburb";
  };
  const districts: District[] = [];
  for (let attempt = 0; attempt < 60 * (radius / DISTRICT_SPACING) ** 2; attempt++) {
    const angle = TURN * random();
    const edge = radius * (0.88 + 0.2 * outline(angle));
    const centre = polar(attempt === 0 ? 0 : edge * Math.sqrt(random()), angle);
    const crowds = ({ centre: [x, y] }: District) =>
      Math.hypot(x - centre[0], y - centre[1]) < DISTRICT_SPACING;
    if (districts.some(crowds)) continue;
    const bearing = angle + 0.3 * (random() - 0.5);
    districts.push({ centre, use: useAt(centre), bearing, reach: DISTRICT_SPACING });
  }
  return districts;
}

export function planTown(radius: number, random: Random): TownPlan {
  const fromRiver = planRiver(radius, random);
  const radials = planRadials(radius, random);
  const rings = [planRing(0.3 * radius, 40, random), planRing(0.78 * radius, 70, random)];
  const villages = radials.map(({ at }): District => {
    const centre = at(0.86 + 0.1 * random());
    const bearing = Math.atan2(centre[1], centre[0]);
    return { centre, use: "village", bearing, reach: 220 + 230 * random() };
  });
  const districts = [...planDistricts(radius, random), ...villages];
  return { fromRiver, roads: [...radials, ...rings], districts };
}
