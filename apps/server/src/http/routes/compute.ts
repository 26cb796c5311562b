import type { Change } from "@hierx/io";
import * as z from "zod";
import { type Column, type FieldTask, fieldBytes } from "../../backend/types.js";
import { HttpError } from "../errors.js";
import type { Job } from "../jobs.js";
import { type Call, type Reply, type Route, route } from "../route.js";
import * as schemas from "../schemas.js";
import type { State } from "../state.js";
import { resolveDecay } from "./model.js";

type Request = schemas.FieldRequest | schemas.ScenarioRequest;
type FieldJob = Job<schemas.FieldDescription>;

async function startJob(state: State, request: Request): Promise<FieldJob> {
  const { activity, demand, decay: given, ...settings } = request;
  const { decay, warnings } =
    request.measure === "nearest"
      ? { decay: undefined, warnings: [] }
      : await resolveDecay(state, given);
  const column = (id: string): Column => {
    const { name, values } = state.activity(id);
    return { name, values };
  };
  const optional = (id: string | undefined) => (id === undefined ? undefined : column(id));
  const { changes, population, ...rest } = {
    changes: undefined,
    population: undefined,
    ...settings,
  };
  const task: FieldTask = {
    ...rest,
    decay,
    activity: column(activity),
    demand: optional(demand),
    scenario: changes && { changes: changes as Change[], population: optional(population) },
  };
  // The whole request, so that no input can be left out. An upload's id stands for its content.
  const id = state.idOf([{ ...request, decay: undefined }, decay, warnings]);
  const known = state.fields.get(id);
  if (known) return state.jobs.done(known.description);

  return state.jobs.start(async (run) => {
    const computedMeanwhile = state.fields.get(id);
    if (computedMeanwhile) return computedMeanwhile.description;
    const data = await state.backend("field", task, run);
    const { title, formula, scale, evaluation, error, impact, seconds, columns } = data;
    const description = {
      id,
      title,
      formula,
      scale,
      impact,
      seconds,
      evaluation,
      error: error && {
        rmse: error.rmse,
        bias: error.bias,
        p95: error.p95,
        samples: error.samples,
        intervals: error.intervals,
        exact: error.exact,
        of: error.of,
      },
      nodes: columns[0].values.length,
      columns: columns.map(({ name }) => name),
      warnings: [...warnings, ...data.warnings],
    };
    state.fields.set(id, { description, data }, fieldBytes(data));
    return description;
  });
}

function describeJob({ id, status, progress, result, error }: FieldJob): schemas.JobDescription {
  return { id, status, progress, field: result, error: error?.body };
}

async function compute(call: Call<{ async: boolean }, Request>): Promise<Reply> {
  const { state, input, body, signal } = call;
  const job = await startJob(state, body);
  if (input.async) {
    return { status: 202, json: describeJob(job), headers: { Location: `/v1/jobs/${job.id}` } };
  }
  if (signal.aborted) job.cancel();
  signal.addEventListener("abort", () => job.cancel());
  await job.ended;
  signal.throwIfAborted();
  if (job.error) throw job.error;
  if (!job.result) throw new HttpError(503, "The server is stopping.");
  return { json: job.result };
}

const computing = {
  method: "post",
  input: z.strictObject({
    async: z.stringbool().default(false).describe("Reply at once with a job to follow."),
  }),
  replies: { 200: ["The field.", schemas.field], 202: ["With async, its job.", schemas.job] },
  refusals: [429, 503],
} satisfies Partial<Route>;

export const computeRoutes = [
  route({
    ...computing,
    name: "computeField",
    path: "/v1/fields",
    summary: "Computes a field. Hanging up before the reply cancels it.",
    body: schemas.fieldRequest,
    handle: compute,
  }),
  route({
    ...computing,
    name: "runScenario",
    path: "/v1/scenarios",
    summary: "Computes a field before and after some changes. The model stays as it was.",
    body: schemas.scenarioRequest,
    handle: compute,
  }),
  route({
    name: "readJob",
    method: "get",
    path: "/v1/jobs/{id}",
    summary: "Gives a job's progress, and in the end its field or its error.",
    input: z.strictObject({
      id: z.string(),
      wait: z.coerce.number().min(0).max(60).default(0).describe("Seconds to wait for its end."),
    }),
    replies: { 200: ["The job.", schemas.job] },
    refusals: [404],
    async handle({ state, input }) {
      const job = state.jobs.find(input.id);
      let timer: NodeJS.Timeout | undefined;
      await new Promise((resume) => {
        timer = setTimeout(resume, 1000 * input.wait);
        job.ended.then(resume);
      });
      clearTimeout(timer);
      return { json: describeJob(job) };
    },
  }),
  route({
    name: "cancelJob",
    method: "delete",
    path: "/v1/jobs/{id}",
    summary: "Cancels a job, unless it has ended.",
    input: z.strictObject({ id: z.string() }),
    replies: { 200: ["The job.", schemas.job] },
    refusals: [404],
    handle({ state, input }) {
      const job = state.jobs.find(input.id);
      job.cancel();
      return { json: describeJob(job) };
    },
  }),
];
