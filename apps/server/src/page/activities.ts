import { byId, element, fill, formatNumber } from "@hierx/map/page/internal";
import type { ModelDescription, UploadDescription } from "../http/schemas.js";
import { requestJson } from "./api.js";
import { notice } from "./notice.js";
import type { Settings } from "./settings.js";

/** The lists of activities, and the ways to add to them: a dropped file or a chosen one. */
export class Activities {
  /** About the latest upload. */
  warnings: string[] = [];
  private readonly names: Map<string, string>;

  constructor(
    private readonly model: ModelDescription,
    private readonly settings: Settings,
    private readonly onUpload: () => void,
  ) {
    // An upload's name is remembered by this tab only; elsewhere its link shows it unnamed.
    const uploads = JSON.parse(sessionStorage.getItem("uploads") ?? "{}");
    this.names = new Map(model.activities.map(({ id, name }) => [id, name]));
    for (const id of [settings.activity, settings.demand]) {
      if (id && !this.names.has(id)) this.names.set(id, String(uploads[id] ?? "uploaded"));
    }
    this.show();

    const input = byId<HTMLInputElement>("file");
    byId("choose-file").onclick = () => input.click();
    input.onchange = () => {
      this.upload(input.files?.[0]);
      input.value = "";
    };
    const { body } = document;
    body.ondragover = (event) => {
      event.preventDefault();
      body.classList.add("dropping");
    };
    body.ondragleave = () => body.classList.remove("dropping");
    body.ondrop = (event) => {
      event.preventDefault();
      body.classList.remove("dropping");
      this.upload(event.dataTransfer?.files[0]);
    };
  }

  private show(): void {
    for (const list of ["activity", "demand"] as const) {
      const select = byId<HTMLSelectElement>(list);
      fill(select, ...[...this.names].map(([value, name]) => element("option", { value }, name)));
      select.value = this.settings[list];
    }
  }

  private async upload(file: File | undefined): Promise<void> {
    if (!file) return;
    const most = this.model.limits.uploadBytes;
    if (file.size > most) {
      return notice.fail(
        `${file.name} is over this server's ${formatNumber(most / 1e6)} MB limit.`,
      );
    }
    notice.working(`Placing ${file.name} on the network…`);
    try {
      const query = new URLSearchParams({ name: file.name.slice(0, 200) });
      const type = /\.(geo)?json$/i.test(file.name) ? "application/geo+json" : "text/csv";
      const { activities, warnings } = await requestJson<UploadDescription>(`activities?${query}`, {
        method: "POST",
        headers: { "Content-Type": type },
        body: file,
      });
      for (const { id, name } of activities) this.names.set(id, `${name} (${file.name})`);
      sessionStorage.setItem("uploads", JSON.stringify(Object.fromEntries(this.names)));
      this.warnings = warnings;
      this.settings.activity = activities[0].id;
      this.settings.demand ||= activities[0].id;
      this.show();
      this.onUpload();
    } catch (error) {
      notice.fail(error);
    }
  }
}
