import type { FieldDescription, JobDescription } from "../http/schemas.js";

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Relative to the page, so that a proxy may serve it under any path. */
export const apiUrl = (path: string): string => `${new URL("v1/", location.href)}${path}`;

/** The token comes in the fragment, which is never sent, and leaves it before a link is copied. */
function takeToken(): string | null {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const given = fragment.get("token");
  if (given) {
    sessionStorage.setItem("token", given);
    fragment.delete("token");
    history.replaceState(null, "", `#${decodeURIComponent(String(fragment))}`);
  }
  return sessionStorage.getItem("token");
}

const token = takeToken();
addEventListener("hashchange", () => takeToken() !== token && location.reload());

export function headersFor(url: string): Record<string, string> {
  return token && url.startsWith(apiUrl("")) ? { Authorization: `Bearer ${token}` } : {};
}

export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const url = apiUrl(path);
  const headers = { ...headersFor(url), ...init.headers };
  const response = await fetch(url, { ...init, headers }).catch(() => {
    throw new ApiError(0, "The server does not answer. Is it still running?");
  });
  if (response.ok) return response;
  const body = await response.json().catch(() => undefined);
  const message =
    response.status === 401
      ? "This server needs its token: add #token=… to the address."
      : (body?.error?.message ?? `The server answered ${response.status}.`);
  throw new ApiError(response.status, message);
}

export async function requestJson<Reply>(path: string, init?: RequestInit): Promise<Reply> {
  return (await request(path, init)).json();
}

/** Follows a field's job to its end. Undefined if `signal` cancelled it. */
export async function computeField(
  body: object,
  signal: AbortSignal,
  onProgress: (job: JobDescription) => void,
): Promise<FieldDescription | undefined> {
  const path = "changes" in body ? "scenarios" : "fields";
  let job = await requestJson<JobDescription>(`${path}?async=true`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
  const cancel = (): void => {
    request(`jobs/${job.id}`, { method: "DELETE", keepalive: true }).catch(() => {});
  };
  if (signal.aborted) cancel();
  signal.addEventListener("abort", cancel);
  try {
    while (!signal.aborted && (job.status === "queued" || job.status === "running")) {
      onProgress(job);
      job = await requestJson<JobDescription>(`jobs/${job.id}?wait=0.3`);
    }
  } finally {
    signal.removeEventListener("abort", cancel);
  }
  if (signal.aborted) return undefined;
  if (!job.field) throw new ApiError(400, job.error?.message ?? "The server is stopping.");
  return job.field;
}
