// Firefox and WebKit, as Debian builds them. Playwright drives only its own builds of these, so this
// speaks the few commands of the WebDriver standard that the tests need.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";

/** Nothing here tests speed, so a busy machine is given time. */
const PATIENCE_MILLISECONDS = 60_000;

export const KEYS = { control: "\ue009", end: "\ue010" };

/** How each browser's driver is started, and what it is asked for. */
export const BROWSERS = {
  Firefox: {
    driver: process.env.GECKODRIVER ?? "geckodriver",
    capabilities: { "moz:firefoxOptions": { args: ["-headless"] } },
  },
  // It has no headless mode, so it needs a display, such as that of xvfb-run.
  WebKit: { driver: "WebKitWebDriver", capabilities: {} },
};

async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

async function request(method: string, address: string, body?: object): Promise<unknown> {
  const response = await fetch(address, {
    method,
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  });
  const { value } = (await response.json()) as { value: unknown };
  if (!response.ok) throw new Error(`${method} ${address}: ${JSON.stringify(value)}`);
  return value;
}

/** Calls `attempt` until it does not throw. */
async function patiently<Result>(attempt: () => Promise<Result>): Promise<Result> {
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await sleep(100);
    }
  }
}

export class Browser {
  private constructor(
    private readonly driver: ChildProcess,
    private readonly session: string,
  ) {}

  static async start(name: keyof typeof BROWSERS): Promise<Browser> {
    const { driver: program, capabilities } = BROWSERS[name];
    const port = await freePort();
    const driver = spawn(program, ["--host=127.0.0.1", `--port=${port}`], { stdio: "ignore" });
    await once(driver, "spawn");
    try {
      const root = `http://127.0.0.1:${port}`;
      await patiently(() => request("GET", `${root}/status`));
      const wanted = { capabilities: { alwaysMatch: capabilities } };
      const session = (await request("POST", `${root}/session`, wanted)) as { sessionId: string };
      return new Browser(driver, `${root}/session/${session.sessionId}`);
    } catch (error) {
      driver.kill();
      throw error;
    }
  }

  async quit(): Promise<void> {
    try {
      await request("DELETE", this.session);
    } finally {
      this.driver.kill();
    }
  }

  private post(command: string, body: object): Promise<unknown> {
    return request("POST", `${this.session}/${command}`, body);
  }

  async open(url: string): Promise<void> {
    await this.post("url", { url });
  }

  /** The value of an expression in the page, where `$` is `document.querySelector`. */
  evaluate(expression: string): Promise<unknown> {
    const script = `const $ = (selector) => document.querySelector(selector); return ${expression};`;
    return this.post("execute/sync", { script, args: [] });
  }

  /** Waits until an expression has this value, and fails if it does not get it. */
  async expect(expression: string, expected: unknown = true): Promise<void> {
    await patiently(async () => {
      const found = await this.evaluate(expression);
      if (isDeepStrictEqual(found, expected)) return;
      throw new Error(`${expression} is ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
    });
  }

  async click(selector: string): Promise<void> {
    await patiently(async () => {
      const found = await this.post("element", { using: "css selector", value: selector });
      const [element] = Object.values(found as Record<string, string>);
      await this.post(`element/${element ?? ""}/click`, {});
    });
  }

  /** Presses keys together, and lets them go. */
  async press(...keys: string[]): Promise<void> {
    const downs = keys.map((value) => ({ type: "keyDown", value }));
    const ups = keys.toReversed().map((value) => ({ type: "keyUp", value }));
    await this.post("actions", {
      actions: [{ type: "key", id: "keys", actions: [...downs, ...ups] }],
    });
  }
}
