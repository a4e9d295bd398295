// Starts `scad2 lsp`, and adds the commands that need the editor: all else is the server's.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { Preview } from "./preview";

/** Other extensions call OpenSCAD's language `scad`. */
const LANGUAGES = ["scad2", "openscad", "scad"];

let client: LanguageClient | undefined;
const previews = new Map<string, Preview>();

function setting(name: string): string {
  return vscode.workspace.getConfiguration("scad2").get<string>(name, "");
}

async function stopServer(): Promise<void> {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.stop();
}

async function startServer(outputChannel: vscode.OutputChannel): Promise<void> {
  await stopServer();
  const command = setting("path");
  const documentSelector = LANGUAGES.flatMap((language: string) => [
    { language, scheme: "file" },
    { language, scheme: "untitled" },
  ]);
  const initializationOptions = { runOnSave: vscode.workspace.getConfiguration("scad2").get<boolean>("runOnSave") };
  client = new LanguageClient("scad2", { command, args: ["lsp"] }, { documentSelector, initializationOptions, outputChannel });
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(`Cannot start \`${command} lsp\`. Install scad2, or set scad2.path.`);
  }
}

/** The file in the active editor, saved, since the commands read it from the disk. */
async function savedActiveFile(): Promise<vscode.Uri | undefined> {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.uri.scheme !== "file") {
    void vscode.window.showErrorMessage("Save the model as a file first.");
    return undefined;
  }
  return !document.isDirty || (await document.save()) ? document.uri : undefined;
}

async function preview(output: vscode.OutputChannel): Promise<void> {
  const model = (await savedActiveFile())?.fsPath;
  if (model === undefined) return;
  output.show(true);
  if (previews.has(model)) return;
  const log = (text: string): void => {
    output.append(text);
  };
  const ended = (failure?: string): void => {
    previews.delete(model);
    if (failure !== undefined) void vscode.window.showErrorMessage(failure);
  };
  const programs = { scad2: setting("path"), openscad: setting("openscadPath") };
  previews.set(model, new Preview({ model, folder: setting("previewFolder"), ...programs, log, ended }));
}

function stopPreviews(): void {
  for (const running of previews.values()) running.stop();
}

async function migrateActiveFile(): Promise<void> {
  const file = await savedActiveFile();
  if (file !== undefined) await vscode.commands.executeCommand("scad2.migrate", file.toString());
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("scad2");
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("scad2.preview", () => preview(output)),
    vscode.commands.registerCommand("scad2.stopPreview", stopPreviews),
    vscode.commands.registerCommand("scad2.migrateActiveFile", migrateActiveFile),
    vscode.commands.registerCommand("scad2.restart", () => startServer(output)),
    vscode.workspace.onDidChangeConfiguration(async (change: vscode.ConfigurationChangeEvent): Promise<void> => {
      if (change.affectsConfiguration("scad2.path") || change.affectsConfiguration("scad2.runOnSave")) {
        await startServer(output);
      }
    }),
  );
  await startServer(output);
}

export async function deactivate(): Promise<void> {
  stopPreviews();
  await stopServer();
}
