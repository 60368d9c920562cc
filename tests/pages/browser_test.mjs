// usage: node browser_test.mjs MRDT [SCREENSHOT_FOLDER]
// Uses the pages of --html in headless Chromium, without a network.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { checkedEdges, randomHistory } from "./graph_checks.mjs";

const [mrdt, screenshots] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "mrdt-pages-"));
const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });

async function open(name, command, { input, colorScheme = "light", width = 1180 } = {}) {
  const file = join(folder, `${name}.html`);
  assert.notEqual(spawnSync(mrdt, [...command, "--html", file], { input }).status, 2);
  const page = await browser.newPage({ offline: true, colorScheme, viewport: { width, height: 620 } });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || problems.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  assert.deepEqual(problems, []);
  assert.ok(await page.locator("html").evaluate((root) => root.scrollWidth <= root.clientWidth), "it scrolls sideways");
  if (screenshots) writeFileSync(join(screenshots, `${name}.png`), await page.screenshot());
  return page;
}

const details = (page) => page.locator("aside > section:visible").innerText();
const paper = (page) => page.locator("body").evaluate((body) => body.ownerDocument.defaultView.getComputedStyle(body).backgroundColor);

try {
  const failure = await open("failure", ["check", "peepul/or-set-space"]);
  assert.match(await details(failure), /Step 6: a merge b.*base.*\[1@2\] step 3, not nested.*but expected \[1\].*steps 2, 3 and 5/s);
  assert.match(await failure.locator("main").innerText(), /Certificate, by mrdt/);
  await failure.keyboard.press("Tab");
  await failure.keyboard.press("ArrowUp");
  assert.match(await details(failure), /Step 5: b remove 1.*steps 3 and 5/s);
  assert.equal(await failure.locator("#visibility circle:not(.unseen)").count(), 2);
  await failure.keyboard.press("Home");
  assert.match(await details(failure), /^start/);
  await failure.locator('#versions circle[data-scene="4"]').click();
  assert.match(await details(failure), /Step 4/);
  assert.equal(await failure.locator("#versions .base").getAttribute("data-scene"), "0");

  const lines = ["spec: or-set", "b fork a", "c fork a", "d fork b"];
  for (let i = 3; i < 200; i++) {
    const [own, other] = ["abcd"[(i * i + (i >> 2)) % 4], "abcd"[(i >> 1) % 4]];
    lines.push(i % 3 === 0 && own !== other ? `${own} merge ${other}` : `${own} ${i % 5 ? "add" : "remove"} ${i % 7}`);
  }
  const long = await open("long", ["replay", "-"], { input: lines.join("\n"), colorScheme: "dark" });
  assert.equal(await long.locator("#versions circle").count(), 201);
  assert.match(await details(long), /Step 200/);
  assert.notEqual(await paper(long), await paper(failure));

  for (let seed = 1; seed <= 16; seed++) {
    const history = randomHistory(seed, 8 + 3 * seed, 2 + (seed % 8));
    const page = await open(`random-${seed}`, ["replay", "-"], { input: history.text });
    for (const graph of ["visibility", "versions"]) {
      const edges = await checkedEdges(page, graph).catch((error) => assert.fail(`${graph}: ${error.message}\n${history.text}`));
      assert.deepEqual(edges.sort(), history[graph].sort(), history.text);
    }
    await page.close();
  }

  // The first dot stands for all steps that are left out, so its edges can pass the later dots of its branch.
  const shortened = await open("shortened", ["replay", "-"], { input: `spec: counter\nb fork a\n${"a inc\n".repeat(1000)}a merge b` });
  assert.ok((await checkedEdges(shortened, "versions")).includes("0>1000"));

  const hostile = "</script><img src=x onerror=document.title='run'>]]>$(x)<!--";
  const input = `spec: log\n<i> append ${JSON.stringify(hostile)}\n<i> read -> []`;
  const text = await open("hostile", ["replay", "-"], { input, width: 420 });
  assert.equal(await text.locator("img, i").count(), 0);
  assert.equal(await text.locator("script").count(), 1);
  assert.ok((await details(text)).includes(hostile));

  const holds = await open("holds", ["check", "counter", "--histories", "100"]);
  assert.match(await holds.locator("main").innerText(), /holds in criss-cross.*not proof.*every history up to/s);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
