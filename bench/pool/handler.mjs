const kept = [];

export async function handler({ id, does, text }) {
  if (does === "throw") throw new Error(`thrown for ${id}`);
  if (does === "loop") for (;;);
  // A gibibyte, which the process's own limit ends much sooner.
  if (does === "hoard") for (let i = 0; i < 64; i++) kept.push(new Uint8Array(16 << 20));
  if (does === "wait") await new Promise((resolve) => setTimeout(resolve, 20));
  return { id, text };
}
