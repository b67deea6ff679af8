import { useState } from "preact/hooks";
import { settings } from "../settings";
import type { Messages } from "../translations";

export function Home({ messages }: { messages: Messages }) {
  // Under dotnet run, edit this file: the page follows, and keeps the count.
  const [rows, setRows] = useState(0);
  return (
    <>
      <h1>{messages.welcome(settings.shop)}</h1>
      <button onClick={() => setRows(rows + 1)}>{messages.rows}: {rows}</button>
    </>
  );
}
