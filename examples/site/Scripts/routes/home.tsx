import { settings } from "../settings";
import type { Messages } from "../translations";

export function Home({ messages }: { messages: Messages }) {
  return <h1>{messages.welcome(settings.shop)}</h1>;
}
