import type { ComponentType } from "preact";
import { Home } from "./routes/home";
import type { Messages } from "./translations";

export type Page = ComponentType<{ messages: Messages }>;

/** The code and the stylesheet of /weaves are only fetched when somebody goes there. */
export async function loadPage(path: string): Promise<Page> {
  return path === "/weaves" ? (await import("./routes/weaves")).Weaves : Home;
}
