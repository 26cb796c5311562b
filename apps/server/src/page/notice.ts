import { byId, messageOf } from "@hierx/map/page/internal";

export interface Action {
  label: string;
  run(): void;
}

/** The card at the top of the map: what is happening, what is missing or what went wrong. */
function show(kind: string, text: string, action?: Action): void {
  const button = byId<HTMLButtonElement>("action");
  const say = (id: string, words: string): void => {
    // A screen reader repeats whatever is set, changed or not.
    if (byId(id).textContent !== words) byId(id).textContent = words;
  };
  byId("notice").className = `card ${kind}`;
  byId("notice").hidden = false;
  say("status", kind === "failed" ? "" : text);
  say("problem", kind === "failed" ? text : "");
  byId("progress").hidden = kind !== "working";
  button.hidden = !action;
  if (action) Object.assign(button, { textContent: action.label, onclick: action.run });
}

export const notice = {
  working(text: string, fraction?: number, action?: Action): void {
    show("working", text, action);
    if (fraction === undefined) byId("progress").removeAttribute("value");
    else byId<HTMLProgressElement>("progress").value = fraction;
  },
  say: (text: string, action?: Action): void => show("", text, action),
  fail: (error: unknown, action: Action = { label: "Dismiss", run: () => notice.clear() }): void =>
    show("failed", messageOf(error), action),
  clear(): void {
    show("", "");
    byId("notice").hidden = true;
  },
};
