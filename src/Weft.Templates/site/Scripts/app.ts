import "./app.css";
import { label } from "./label";

const button = document.querySelector("#counter");
const state: { count: number } = import.meta.hot?.data.state ?? { count: 0 };

function show() {
  if (button) button.textContent = label(state.count);
}

function increase() {
  state.count++;
  show();
}

button?.addEventListener("click", increase);
show();

// In Development, an edit runs this module again in the open page. A build drops these lines.
import.meta.hot?.accept();
import.meta.hot?.dispose((data) => {
  data.state = state;
  button?.removeEventListener("click", increase);
});
