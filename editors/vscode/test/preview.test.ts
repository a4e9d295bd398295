// Runs a preview with shell scripts in the places of scad2 and OpenSCAD.

import * as assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";

import { Preview, type PreviewOptions } from "../src/preview";

const folder = mkdtempSync(path.join(tmpdir(), "scad2 preview "));
after((): void => {
  rmSync(folder, { recursive: true });
});

function script(name: string, body: string): string {
  const file = path.join(folder, name);
  writeFileSync(file, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return file;
}

const shown = path.join(folder, "shown");
const scad2 = script("scad2", 'mkdir -p "$(dirname "$4")"; echo "$1 $5" > "$4.part"; mv "$4.part" "$4"; exec sleep 60');
const openscad = script("openscad", `cat "$1" > "${shown}"`);

/** The cause with which the preview ends. */
function run(options: Partial<PreviewOptions>): Promise<string | undefined> {
  const model = path.join(folder, "box.scad2");
  return new Promise((ended): void => {
    const alive = setInterval((): void => undefined, 1000);
    const end = (failure?: string): void => {
      clearInterval(alive);
      ended(failure);
    };
    new Preview({ model, folder: "out", scad2, openscad, log: (): void => undefined, ended: end, ...options });
  });
}

void test("OpenSCAD opens what the build wrote, and closing it ends the build", async (): Promise<void> => {
  assert.equal(await run({}), undefined);
  assert.equal(readFileSync(shown, "utf8"), "build --watch\n");
});

void test("an OpenSCAD file is opened as it is", async (): Promise<void> => {
  const model = path.join(folder, "old.scad");
  writeFileSync(model, "cube(1);");
  assert.equal(await run({ model, scad2: "absent" }), undefined);
  assert.equal(readFileSync(shown, "utf8"), "cube(1);");
});

void test("a program that is missing is named with its setting", async (): Promise<void> => {
  const absent = path.join(folder, "absent");
  assert.match((await run({ scad2: absent, folder: "other" })) ?? "", /scad2\.path/);
  assert.match((await run({ openscad: absent })) ?? "", /scad2\.openscadPath/);
});
