import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { withPage } from "./browser.js";

const APPEND = {
  program: "app([], L, L).\napp([H|T], L, [H|R]) :-\n    app(T, L, R).\n",
  command: ["tree", "app(X, Y, [a,b])"],
};
const FORWARD = { program: readFileSync(new URL("../../examples/horn.pl", import.meta.url)), command: ["forward"] };
const LARGE = {
  program: "bits(0, []).\nbits(s(N), [0|T]) :- bits(N, T).\nbits(s(N), [1|T]) :- bits(N, T).\n",
  command: ["tree", "bits(s(s(s(s(s(s(s(s(s(s(0)))))))))), L)", "--nodes", "2000"],
};

const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const step = async (page) => Number(await page.getByRole("slider").inputValue());
const shown = (page) => page.locator(".node:not(.future, .folded)").count();
const all = (page) => page.locator(".node").count();
/** The left, the top and the scale. */
const view = async (page) => (await page.getAttribute("#stage > svg > g", "transform")).match(/[-\d.]+/g).map(Number);
const litLines = (page) => page.locator("[aria-current]").evaluateAll((lines) => lines.map((it) => it.dataset.line));

/** All that a step shows, apart from the view. */
const state = (page) =>
  page.evaluate(() => [
    ...[...document.querySelectorAll("#stage g")].map((group) => [...group.classList].filter((it) => it !== "far").sort().join()),
    ...[...document.querySelectorAll(".count, #caption, #bindings, [aria-current]")].map((it) => it.textContent),
  ]);

async function isInside(page, inner, outer) {
  const [a, b] = [await page.locator(inner).first().boundingBox(), await page.locator(outer).boundingBox()];
  return a.x >= b.x && a.y >= b.y && a.x + a.width <= b.x + b.width && a.y + a.height <= b.y + b.height;
}

test("buttons, keys and the slider step", () =>
  withPage(APPEND, async (page) => {
    assert.equal(await page.locator(".node:visible").count(), 1);
    const opening = await page.getByRole("status").textContent();
    await press(page, "Step forward");
    assert.equal(await step(page), 2);
    assert.notEqual(await page.getByRole("status").textContent(), opening);
    await page.keyboard.press("ArrowRight");
    assert.equal(await step(page), 3);
    await press(page, "Step back");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.press("ArrowLeft");
    assert.equal(await page.getByRole("status").textContent(), opening);
    await page.getByRole("slider").fill("4");
    await page.keyboard.press("ArrowRight");
    assert.equal(await step(page), 5, "a key on the slider steps once");
    await page.keyboard.press("End");
    assert.equal(await page.locator(".node:visible").count(), await all(page));
  }));

for (const [name, example] of Object.entries({ backward: APPEND, forward: FORWARD })) {
  test(`a step of ${name} chaining looks the same however it is reached`, () =>
    withPage(example, async (page) => {
      const states = [await state(page)];
      while ((await page.getAttribute("#next", "aria-disabled")) === "false") {
        await page.keyboard.press("ArrowRight");
        states.push(await state(page));
      }
      assert(states.length > 5);
      for (const index of [states.length - 2, 0, states.length - 1, 3, 2, 5]) {
        await page.getByRole("slider").fill(String(index + 1));
        assert.deepEqual(await state(page), states[index]);
      }
    }));
}

test("the whole clause is lit and scrolled into view, beside its bindings", () =>
  withPage({ ...APPEND, program: "%\n".repeat(200) + APPEND.program }, async (page) => {
    for (let left = 9; left > 0 && (await litLines(page)).length < 2; left--) await page.keyboard.press("ArrowRight");
    assert.deepEqual(await litLines(page), ["202", "203"]);
    assert(await isInside(page, "[aria-current]", "#program"));
    assert.match(await page.textContent("#bindings"), /X.*\[a\|T_\d+\]/);
  }));

test("the counts of forward chaining fall with the steps", () =>
  withPage(FORWARD, async (page) => {
    const counts = async () => (await page.locator(".count").allTextContents()).sort().join("");
    assert.equal(await counts(), "12222");
    assert.equal(await page.locator(".node.unsettled").count(), 4);
    await page.getByRole("slider").fill("3");
    assert.equal(await counts(), "11222");
    await page.keyboard.press("End");
    assert.equal(await counts(), "00000");
    assert.equal(await page.locator(".node.unsettled").count(), 0);
  }));

test("play runs to the end and stops", () =>
  withPage(APPEND, async (page) => {
    await page.getByRole("combobox").selectOption("Fastest");
    await press(page, "Play");
    await page.waitForSelector('#next[aria-disabled="true"]');
    assert.equal(await page.getAttribute("#play", "aria-pressed"), "false");
  }));

test("a subtree collapses and expands, by click and by key", () =>
  withPage({ ...APPEND, hash: "#end" }, async (page) => {
    const whole = await all(page);
    await page.locator(".node.parent").nth(1).click();
    const hidden = whole - (await page.locator(".node:visible").count());
    assert(hidden > 0);
    assert.equal(await page.textContent(".more"), `+${hidden}`);
    await page.locator(".more").click();
    assert.equal(await shown(page), whole);
    for (const key of ["Home", "c", "End"]) await page.keyboard.press(key);
    assert.equal(await shown(page), 1);
    assert.equal(await page.locator(".edge:not(.folded)").count(), 0);
    await press(page, "Expand all");
    assert.equal(await shown(page), whole);
  }));

test("collapsing in a graph keeps what another way leads to", () =>
  withPage(FORWARD, async (page) => {
    const node = (label) => page.locator(".node").filter({ hasText: new RegExp(`^${label}$`) });
    await node("l").click();
    assert.deepEqual([await node("a").isVisible(), await node("b").isVisible()], [false, true]);
  }));

test("the view zooms, pans and fits", () =>
  withPage({ ...APPEND, hash: "#end" }, async (page) => {
    await press(page, "Fit");
    const fitted = await view(page);
    await press(page, "Zoom in");
    assert((await view(page))[2] > fitted[2]);
    for (const key of "--") await page.keyboard.press(key);
    assert((await view(page))[2] < fitted[2]);
    await page.locator(".node").first().hover();
    const [left, , scale] = await view(page);
    await page.mouse.down();
    await page.mouse.move(1200, 300, { steps: 3 });
    await page.mouse.up();
    assert((await view(page))[0] > left);
    assert.equal(await shown(page), await all(page), "a drag is no click");
    await page.mouse.wheel(0, -100);
    await page.waitForFunction((old) => document.querySelector("#stage > svg > g").getCTM().a > 1.1 * old, scale);
    await page.keyboard.press("f");
    assert.deepEqual(await view(page), fitted);
  }));

test("among 2,000 nodes the view follows, a step touches little, and collapsing makes room", () =>
  withPage(LARGE, async (page) => {
    assert((await all(page)) >= 1990);
    for (const at of ["1", "1500", "700"]) {
      await page.getByRole("slider").fill(at);
      assert(await isInside(page, ".node.focus", "#stage"));
    }
    const touched = await page.evaluate(() => {
      const observer = new MutationObserver(() => {});
      observer.observe(document.querySelector("#stage"), { subtree: true, attributes: true, childList: true });
      document.querySelector("#next").click();
      return observer.takeRecords().length;
    });
    assert(touched > 0 && touched < 200, `${touched} changes`);
    await page.keyboard.press("f");
    const scale = (await view(page))[2];
    await page.locator('[data-node="1"]').dispatchEvent("click");
    await page.keyboard.press("f");
    assert((await view(page))[2] > 1.4 * scale);
  }));

test("light and dark follow the system until the reader chooses", () =>
  withPage({ ...APPEND, colorScheme: "dark" }, async (page) => {
    const areDark = () =>
      page.evaluate(() => {
        const [body, node] = [document.body, document.querySelector(".node rect")].map((it) => getComputedStyle(it));
        return [body.backgroundColor, node.fill].map((colour) => colour.match(/\d+/)[0] < 128);
      });
    assert.deepEqual(await areDark(), [true, true]);
    await page.keyboard.press("d");
    assert.deepEqual(await areDark(), [false, false]);
  }));

test("without JavaScript the whole picture shows", () =>
  withPage({ ...APPEND, javaScriptEnabled: false }, async (page) => {
    assert((await all(page)) > 1);
    assert.equal(await page.locator(".node:visible").count(), await all(page));
    assert.equal(await page.locator("button:visible").count(), 0);
  }));

test("markup in a program stays text", () => {
  const markup = "</script><!--<img src=x onerror=alert(1)>&amp;";
  return withPage({ program: `t('${markup}').\n`, command: ["tree", `t('${markup}'), t(X)`] }, async (page) => {
    await page.keyboard.press("End");
    assert.equal(await page.locator("img").count(), 0);
    assert(await step(page) > 1);
    for (const place of ["h1", "#program"]) assert((await page.textContent(place)).includes(markup));
  });
});
