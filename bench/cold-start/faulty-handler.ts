// The example's handler, which throws or loops when it is asked to. It is copied beside the example's scripts.
import { handler as answer } from "./handler.ts";
import type { Event, Reply } from "./quote.ts";

export async function handler(event: Event): Promise<Reply> {
  await new Promise((resolve) => setTimeout(resolve, Math.random() * 5));
  if (event.path === "/throw") throw new Error("asked to throw");
  while (event.path === "/loop");
  return answer(event);
}
