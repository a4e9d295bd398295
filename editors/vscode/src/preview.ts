// A live preview: `scad2 build --watch` keeps a `.scad` file up to date, and OpenSCAD reloads that file.

import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import * as path from "node:path";

export interface PreviewOptions {
  model: string;
  /** Relative to the model's folder. */
  folder: string;
  scad2: string;
  openscad: string;
  log: (text: string) => void;
  /** Called once, with the cause if the preview did not end at the user's wish. */
  ended: (failure?: string) => void;
}

const POLL_MILLISECONDS = 100;

export class Preview {
  private builder?: ChildProcess;
  private waiting?: NodeJS.Timeout;
  private hasEnded = false;

  constructor(private readonly options: PreviewOptions) {
    const { dir, name, ext } = path.parse(options.model);
    if (ext.toLowerCase() === ".scad") {
      this.show(options.model);
    } else {
      this.build(path.resolve(dir, options.folder, `${name}.scad`));
    }
  }

  /** Stops building. OpenSCAD stays open, since it may be in the middle of a render. */
  stop(failure?: string): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    clearInterval(this.waiting);
    this.builder?.kill();
    this.options.ended(failure);
  }

  private build(output: string): void {
    const { scad2, model, log } = this.options;
    const builder = spawn(scad2, ["build", model, "-o", output, "--watch"], { cwd: path.dirname(model) });
    this.builder = builder;
    builder.stdout.setEncoding("utf8").on("data", log);
    builder.stderr.setEncoding("utf8").on("data", log);
    builder.on("error", (error: Error): void => {
      this.stop(`Cannot start ${scad2}: ${error.message}. The setting scad2.path names it.`);
    });
    builder.on("exit", (): void => {
      this.stop("scad2 build has stopped.");
    });
    this.waiting = setInterval((): void => {
      if (!existsSync(output)) return;
      clearInterval(this.waiting);
      this.show(output);
    }, POLL_MILLISECONDS);
  }

  private show(file: string): void {
    const { openscad } = this.options;
    const viewer = spawn(openscad, [file], { stdio: "ignore", detached: true });
    viewer.unref();
    viewer.on("error", (error: Error): void => {
      this.stop(`Cannot start ${openscad}: ${error.message}. The setting scad2.openscadPath names it.`);
    });
    viewer.on("exit", (status: number | null): void => {
      this.stop(status ? `OpenSCAD ended with status ${String(status)}.` : undefined);
    });
  }
}
