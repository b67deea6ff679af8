import type { Messages } from "../translations";
import "./weaves.css";

const SIZE = 10;

/** Whether the weft passes over the warp at a crossing. */
const weaves = {
  plain: (row: number, column: number) => (row + column) % 2 === 0,
  twill: (row: number, column: number) => (row + column) % 4 < 2,
  satin: (row: number, column: number) => (2 * row + column) % 5 !== 0,
};

export function Weaves({ messages }: { messages: Messages }) {
  return (
    <>
      <h1>{messages.weaves}</h1>
      <div class="swatches">
        {(["plain", "twill", "satin"] as const).map((name) => (
          <figure key={name}>
            <div class="cloth" style={{ gridTemplateColumns: `repeat(${SIZE}, 1rem)` }}>
              {Array.from({ length: SIZE * SIZE }, (_, cell) => <span key={cell} class={weaves[name](Math.floor(cell / SIZE), cell % SIZE) ? "weft" : "warp"} />)}
            </div>
            <figcaption>{messages[name]}</figcaption>
          </figure>
        ))}
      </div>
    </>
  );
}
