/** The colours and the hints in the text. They move along with edits until gsac sends new ones. */
import { StateEffect, StateField, type Range } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { withText } from "../../vscode/webview/dom";
import type { Colour, Hint } from "./protocol";

class HintWidget extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: HintWidget): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return Object.assign(withText("span", this.label), { className: "hint" });
  }
}

const replace = StateEffect.define<DecorationSet>();

export const decorations = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { changes, effects }) =>
    effects.find((effect) => effect.is(replace))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export function decorate(editor: EditorView, colours: Colour[], hints: Hint[]): void {
  const all: Range<Decoration>[] = [];
  for (const { range, tag } of colours) {
    if (range.from < range.to) {
      all.push(Decoration.mark({ class: `tag-${tag}` }).range(range.from, range.to));
    }
  }
  for (const { offset, label } of hints) {
    all.push(Decoration.widget({ widget: new HintWidget(label), side: 1 }).range(offset));
  }
  editor.dispatch({ effects: replace.of(Decoration.set(all, true)) });
}
