/** A run in the panel. The page keeps what the user did, and gsac replays that for each answer. */
import { Gsac } from "./gsac";
import { tellPanel } from "./host";
import { download } from "./page";
import type { Move, Questions, Source } from "./protocol";

const gsac = new Gsac();

export class RunInPanel {
  private readonly moves: Move[] = [];
  private shown: Questions["run"][1] | undefined;
  private isOutdated = false;

  /** With `assertionLine`, it is the run that breaks the assertion there. */
  constructor(
    private readonly source: Source,
    private readonly assertionLine: number | null,
  ) {
    gsac.cancel();
  }

  async move(move?: Move): Promise<void> {
    if (move !== undefined) {
      this.moves.push(move);
    }
    this.shown = await this.ask(false);
    this.show();
  }

  async save(): Promise<void> {
    download(`${this.source.stem}.csv`, (await this.ask(true)).stimulus ?? "");
  }

  compareWith(source: Source): void {
    this.isOutdated = source.text !== this.source.text;
    this.show();
  }

  static hide(): void {
    gsac.cancel();
    tellPanel({ type: "run", run: undefined, note: undefined, isOutdated: false });
  }

  private ask(wantsStimulus: boolean): Promise<Questions["run"][1]> {
    const { assertionLine, moves } = this;
    return gsac.ask(this.source, "run", { assertionLine, moves: [...moves], wantsStimulus });
  }

  private show(): void {
    if (this.shown) {
      const { run, note } = this.shown;
      tellPanel({ type: "run", run, note: note ?? undefined, isOutdated: this.isOutdated });
    }
  }
}
