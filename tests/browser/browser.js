// Pages that ponens writes, opened from a file in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = resolve(import.meta.dirname, "../..");
const ponens = process.env.PONENS ?? resolve(root, process.env.CARGO_TARGET_DIR ?? "target", "debug/ponens");
const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
assert(executablePath, "no chromium on PATH; install it, or set CHROMIUM to a browser's path");

const folder = mkdtempSync(join(tmpdir(), "ponens-page-"));
const browser = await chromium.launch({
  executablePath,
  // Chromium does not start as root with its sandbox.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Runs `ponens VERB p.pl REST...` and hands its page to `use`. Fails if the page asks for anything but itself,
 * reports an error or opens a dialog.
 */
export async function withPage({ program, command: [verb, ...rest], hash = "", ...options }, use) {
  writeFileSync(join(folder, "p.pl"), program);
  execFileSync(ponens, [verb, "p.pl", ...rest, "--format", "html", "-o", "page.html"], { cwd: folder });
  const address = pathToFileURL(join(folder, "page.html")).href;
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, reducedMotion: "reduce", ...options });
  const [requests, faults] = [[], []];
  page.on("request", (request) => requests.push(request.url().split("#")[0]));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
  try {
    await page.goto(address + hash);
    await use(page);
  } finally {
    await page.close();
    assert.deepEqual(faults, []);
  }
  assert.deepEqual(requests, [address]);
}
