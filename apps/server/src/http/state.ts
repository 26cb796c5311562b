import { createHmac, randomBytes, randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import { DETAIL_LIMIT, type Streets, streetLine } from "@hierx/map/internal";
import type { Scheduler, Session } from "@hierx/parallel";
import type { Caller } from "@hierx/parallel/internal";
import type { Backend } from "../backend/backend.js";
import type { Activity, FieldData } from "../backend/types.js";
import { reclaim } from "../reclaim.js";
import { Cache, Gate } from "./bounded.js";
import { HttpError, quoted } from "./errors.js";
import { Jobs } from "./jobs.js";
import { type Chores, painterJob } from "./painter.js";
import type { FieldDescription } from "./schemas.js";
import { FIXED_LIMITS, type Setup } from "./setup.js";

export interface StoredField {
  description: FieldDescription;
  data: FieldData;
}

/** All that the server remembers. Every part of it is bounded. */
export class State {
  readonly fields: Cache<StoredField>;
  readonly uploads: Cache<Activity>;
  readonly tiles = new Cache<Uint8Array>({
    entries: FIXED_LIMITS.tiles,
    bytes: FIXED_LIMITS.tileBytes,
  });
  readonly jobs: Jobs<FieldDescription>;
  readonly uploading = new Gate(FIXED_LIMITS.uploadsAtOnce, "uploads");
  readonly downloading = new Gate(FIXED_LIMITS.downloadsAtOnce, "file downloads");
  private readonly painting = new Gate(FIXED_LIMITS.choresAtOnce, "tiles and look-ups");
  private readonly painters: Session<{ chore: keyof Chores; input: unknown }, unknown>;
  private readonly secret = randomBytes(32);

  constructor(
    readonly setup: Setup,
    readonly backend: Caller<Backend>,
    scheduler: Scheduler,
    readonly report: (error: Error) => void,
  ) {
    const { limits, streets, ids } = setup;
    this.fields = new Cache({ entries: FIXED_LIMITS.fields, bytes: limits.cacheBytes }, reclaim);
    this.uploads = new Cache(
      { entries: FIXED_LIMITS.activities, bytes: limits.cacheBytes / 4 },
      reclaim,
    );
    this.jobs = new Jobs(limits.jobs, report);
    this.painters = scheduler.open(painterJob, { streets, ids });
  }

  /** The same inputs get the same id, which cannot be worked out from outside or met again later. */
  idOf(inputs: unknown): string {
    const hmac = createHmac("sha256", this.secret).update(JSON.stringify(inputs));
    return hmac.digest("hex").slice(0, 32);
  }

  activity(id: string): Activity {
    const { activities } = this.setup;
    const activity = activities.find(({ name }) => name === id) ?? this.uploads.get(id);
    if (activity) return activity;
    const names = activities.slice(0, 20).map(({ name }) => quoted(name));
    const choice = names.length > 0 ? `use ${names.join(", ")}, or upload` : "upload";
    throw new HttpError(400, `There is no activity ${quoted(id)}; ${choice} it to get an id.`);
  }

  field(id: string): StoredField {
    const field = this.fields.get(id);
    if (field) return field;
    const message = `There is no field ${quoted(id)}; only the latest are kept, so compute it again.`;
    throw new HttpError(404, message);
  }

  streets(): Streets {
    if (this.setup.streets) return this.setup.streets;
    throw new HttpError(400, "This network has no coordinates, so it has no map and no points.");
  }

  async paint<Chore extends keyof Chores>(
    chore: Chore,
    input: Parameters<Chores[Chore]>[0],
    signal?: AbortSignal,
  ): Promise<ReturnType<Chores[Chore]>> {
    const run = () => this.painters.run([{ chore, input }], { signal });
    const [result] = await this.painting.pass(run);
    return result as ReturnType<Chores[Chore]>;
  }

  /** Starts and compiles the painters, or a large network's first tiles would be its slowest. */
  async warmUp(): Promise<void> {
    const { streets, painters } = this.setup;
    if (!streets || streets.count <= DETAIL_LIMIT) return;
    const scale = { kind: "log", low: 1, high: 2, grey: false } as const;
    const colouring = { values: new Float64Array(), scale, shades: new Uint8Array(streets.count) };
    const z = Math.max(0, streets.detailZoom - 3);
    const [[x, y]] = streetLine(streets, streets.count >> 1);
    const tile = { z, x: Math.floor(x * 2 ** z), y: Math.floor(y * 2 ** z) };
    for (const chore of ["raster", "vector"] as const) {
      const paint = () => this.paint(chore, { colouring, tile, density: 1 });
      await Promise.all(Array.from({ length: painters }, paint));
    }
  }

  /** The name is the server's own: nothing from a request is ever part of a path. */
  async withScratchFile<Result>(
    extension: string,
    use: (path: string) => Promise<Result>,
  ): Promise<Result> {
    const path = join(this.setup.scratch, `${randomUUID()}.${extension}`);
    try {
      return await use(path);
    } finally {
      await rm(path, { force: true });
    }
  }
}
