/** Starts `gsac dap`, and keeps track of the run for the panel. */
import path from "node:path";
import * as vscode from "vscode";
import { findBinary } from "./binary";
import { exists, stimulusBeside } from "./files";
import type { Condition, Run } from "./view";
import { showError } from "./window";

const debugType = "gsa";

/** Where the conditions come from; with none of these they are set by hand. */
export interface Inputs {
  stimulus?: string;
  seed?: number;
  assertion?: number;
  stopOnEntry?: boolean;
}

interface Message {
  type: string;
  command?: string;
  event?: string;
  success?: boolean;
  message?: string;
  body?: { text?: string };
}

export class Debugger {
  private session: vscode.DebugSession | undefined;
  /** The present cycle, unless nothing is being debugged. */
  run: Run | undefined;
  /** Why it stopped there, if that was not at a step or a breakpoint. */
  note: string | undefined;
  /** The source was edited after the launch, so its chart is not the one that runs. */
  isOutdated = false;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changed.event;
  private readonly launched = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidLaunch = this.launched.event;

  constructor(context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.changed,
      this.launched,
      vscode.debug.registerDebugAdapterDescriptorFactory(debugType, {
        createDebugAdapterDescriptor: () =>
          new vscode.DebugAdapterExecutable(findBinary(context), ["dap"]),
      }),
      vscode.debug.registerDebugConfigurationProvider(debugType, {
        // Without a launch file, F5 brings an empty configuration.
        resolveDebugConfiguration: (_folder, given) => ({
          ...given,
          ...(given.type ? {} : configuration("${file}")),
          // VS Code's own dialogue for a failed launch would offer to write a launch file.
          reportsErrors: true,
        }),
      }),
      vscode.debug.registerDebugAdapterTrackerFactory(debugType, {
        createDebugAdapterTracker: (session) => ({
          onDidSendMessage: (message: Message): void => this.overhear(session, message),
        }),
      }),
      vscode.debug.onDidTerminateDebugSession((session) => {
        if (session === this.session) {
          this.session = this.run = undefined;
          this.changed.fire();
        }
      }),
      vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (this.runs(document) && contentChanges.length > 0 && !this.isOutdated) {
          this.isOutdated = true;
          this.changed.fire();
        }
      }),
    );
  }

  runs(document: vscode.TextDocument): boolean {
    return this.run !== undefined && vscode.Uri.file(this.run.path).fsPath === document.uri.fsPath;
  }

  /** Asks for the inputs unless they are given. */
  async start(document: vscode.TextDocument, given?: Inputs): Promise<void> {
    if (document.isUntitled) {
      throw new Error("Save the file first: the debugger runs it from the disk.");
    }
    const inputs = given ?? (await pickInputs(document.uri));
    if (inputs !== undefined && (!document.isDirty || (await document.save()))) {
      const folder = vscode.workspace.getWorkspaceFolder(document.uri);
      await vscode.debug.startDebugging(folder, {
        ...configuration(document.uri.fsPath),
        ...inputs,
      });
    }
  }

  async set(name: string, value: string): Promise<void> {
    await this.active().customRequest("setVariable", { variablesReference: 1, name, value });
  }

  async goTo(cycle: number): Promise<void> {
    await this.active().customRequest("gsac/goto", { cycle });
  }

  /** A condition of one bit is flipped; for a field there is a second question. */
  async askToSet(): Promise<void> {
    const items = (this.run?.conditions ?? []).map((condition) => ({
      label: condition.name,
      description: condition.value,
      condition,
    }));
    const picked = await vscode.window.showQuickPick(items, { title: "Set a condition" });
    const value = picked && (await askForValue(picked.condition));
    if (picked && value !== undefined) {
      await this.set(picked.label, value);
    }
  }

  async save(): Promise<void> {
    const { text } = (await this.active().customRequest("gsac/stimulus")) as { text: string };
    const file = await vscode.window.showSaveDialog({
      title: "Save the run as a stimulus file",
      defaultUri: this.run && stimulusBeside(vscode.Uri.file(this.run.path)),
    });
    if (file) {
      await vscode.workspace.fs.writeFile(file, Buffer.from(text));
    }
  }

  private active(): vscode.DebugSession {
    if (!this.session) {
      throw new Error("No GSA is being debugged. Press F5 in one.");
    }
    return this.session;
  }

  private overhear(session: vscode.DebugSession, sent: Message): void {
    const { command, event, success, message, body } = sent;
    if (success === false && command === "launch") {
      showError(message ?? "The debugger could not start.");
    } else if (success && (command === "launch" || command === "restart")) {
      this.session = session;
      this.isOutdated = false;
    } else if (event === "stopped" || event === "invalidated") {
      this.note = body?.text;
      // It fails only when the session ends meanwhile.
      this.refresh(session).catch(() => undefined);
    }
  }

  private async refresh(session: vscode.DebugSession): Promise<void> {
    const run = (await session.customRequest("gsac/run")) as Run;
    if (session === this.session) {
      const isNew = this.run?.path !== run.path;
      this.run = run;
      if (isNew) {
        this.launched.fire(vscode.Uri.file(run.path));
      }
      this.changed.fire();
    }
  }
}

function configuration(program: string): vscode.DebugConfiguration {
  // The panel says why a run has stopped, and needs the room that the console would take.
  const internalConsoleOptions = "neverOpen";
  return {
    type: debugType,
    request: "launch",
    name: "Debug this GSA",
    program,
    internalConsoleOptions,
  };
}

async function pickInputs(source: vscode.Uri): Promise<Inputs | undefined> {
  const beside = stimulusBeside(source);

  const items: (vscode.QuickPickItem & { inputs?: Inputs })[] = [
    { label: "By hand", description: "as with F5", inputs: {} },
    ...((await exists(beside))
      ? [{ label: path.basename(beside.fsPath), inputs: { stimulus: beside.fsPath } }]
      : []),
    { label: "At random", inputs: { seed: 1 } },
    { label: "From a stimulus file..." },
  ];
  const picked = await vscode.window.showQuickPick(items, { title: "Take the conditions" });
  if (!picked || picked.inputs) {
    return picked?.inputs;
  }
  const [file] = (await vscode.window.showOpenDialog({ defaultUri: beside })) ?? [];
  return file && { stimulus: file.fsPath };
}

async function askForValue({ name, value, choices }: Condition): Promise<string | undefined> {
  if (choices === null) {
    return value === "0" ? "1" : "0";
  }
  const other = "Another value...";
  const picked =
    choices.length > 0
      ? await vscode.window.showQuickPick([...choices, other], { title: name })
      : other;
  return picked === other ? vscode.window.showInputBox({ title: name, value }) : picked;
}
