export type Request =
  | { kind: "open"; session: number; name: string; module: string; shared: unknown; worker: number }
  | { kind: "task"; session: number; task: unknown }
  | { kind: "close"; session: number };

/** Replies come in the order of the tasks, so they need no id. */
export type Reply =
  | { kind: "result"; result: unknown }
  | { kind: "progress"; fraction: number }
  | { kind: "error"; name: string; message: string; stack?: string };
