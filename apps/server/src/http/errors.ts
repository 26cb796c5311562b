import { InputError } from "@hierx/graph";

export const ERROR_CODES = {
  400: "bad_request",
  401: "unauthorized",
  403: "forbidden",
  404: "not_found",
  405: "method_not_allowed",
  413: "too_large",
  415: "unsupported_media_type",
  429: "busy",
  500: "internal",
  503: "stopping",
} as const;

export type ErrorStatus = keyof typeof ERROR_CODES;

/** The message is one sentence for the client. */
export class HttpError extends Error {
  constructor(
    readonly status: ErrorStatus,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message);
  }

  get body(): { code: (typeof ERROR_CODES)[ErrorStatus]; message: string } {
    return { code: ERROR_CODES[this.status], message: this.message };
  }
}

/** A fault of the server's goes to `report` and not to the client, as it may name a path. */
export function toHttpError(error: unknown, report: (error: Error) => void): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(400, error.message);
  report(error instanceof Error ? error : new Error(String(error)));
  return new HttpError(500, "The server failed; its log says why.");
}

/** Text from a request, short enough to repeat in a message. */
export const quoted = (text: string): string =>
  JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
