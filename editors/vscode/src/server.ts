/** Starts, restarts and stops the language server. */
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  State,
  type StaticFeature,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";
import { messageOf } from "./protocol";
import { middleware, takeOverMessages } from "./window";

function settings(): { gsac: unknown } {
  return { gsac: vscode.workspace.getConfiguration().get("gsac") };
}

const ownCapabilities: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { gsac: { debug: true, html: true } };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export class Server {
  readonly log = vscode.window.createOutputChannel("gsac", { log: true });
  private readonly started = new vscode.EventEmitter<void>();
  readonly onDidStart = this.started.event;
  private readonly status = vscode.languages.createLanguageStatusItem("gsac.server", "gsa");
  /** The client, or why there is none. Each restart waits for the one before it. */
  private current: Promise<LanguageClient | Error>;

  constructor(private readonly context: vscode.ExtensionContext) {
    this.status.name = "gsac";
    this.current = this.start();
    context.subscriptions.push(
      this.log,
      this.started,
      this.status,
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("gsac.server.path")) {
          this.restart();
        } else if (change.affectsConfiguration("gsac")) {
          this.sendSettings().catch((error: unknown) => this.log.warn(messageOf(error)));
        }
      }),
    );
  }

  /** The client once it runs; rejects with the reason if it could not be started. */
  async client(): Promise<LanguageClient> {
    const client = await this.current;
    if (client instanceof Error) {
      throw client;
    }
    return client;
  }

  restart(): void {
    this.current = this.stop().then(() => this.start());
  }

  async stop(): Promise<void> {
    const client = await this.current;
    if (client instanceof LanguageClient) {
      await client.dispose().catch((error: unknown) => this.log.warn(messageOf(error)));
    }
  }

  private async sendSettings(): Promise<void> {
    const client = await this.client();
    await client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: settings(),
    });
  }

  private async start(): Promise<LanguageClient | Error> {
    try {
      const command = findBinary(this.context);
      this.log.info(`Starting ${command}`);
      const client: LanguageClient = new LanguageClient(
        "gsac",
        { command, args: ["lsp"] },
        {
          documentSelector: [{ language: "gsa" }],
          initializationOptions: settings,
          outputChannel: this.log,
          middleware: middleware(this.context.extensionUri, () => client),
        },
      );
      takeOverMessages(client);
      client.registerFeature(ownCapabilities);
      client.onDidChangeState(({ newState }) => {
        this.showStatus(newState, command);
        if (newState === State.Running) {
          this.started.fire();
        }
      });
      await client.start();
      return client;
    } catch (error) {
      const reason = messageOf(error);
      this.log.error(reason);
      this.showStatus(State.Stopped, reason);
      void this.offerHelp(reason);
      return new Error(reason);
    }
  }

  private showStatus(state: State, detail: string): void {
    const alive = state === State.Running || state === State.Starting;
    this.status.text = alive ? "gsac" : "gsac is not running";
    this.status.detail = detail;
    this.status.busy = state === State.Starting;
    this.status.severity = vscode.LanguageStatusSeverity[alive ? "Information" : "Error"];
    this.status.command = alive
      ? { title: "Show Log", command: "gsac.showLog" }
      : { title: "Restart", command: "gsac.restartServer" };
  }

  private async offerHelp(reason: string): Promise<void> {
    const choice = await vscode.window.showErrorMessage(reason, "Open Setting", "Try Again");
    if (choice === "Open Setting") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "gsac.server.path");
    } else if (choice === "Try Again") {
      this.restart();
    }
  }
}
