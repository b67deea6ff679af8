import { renderToString } from "react-dom/server";

interface Props {
  name: string;
  items: string[];
}

function Greeting({ name, items }: Props) {
  return (
    <main>
      <h1>Hello, {name}</h1>
      <ul>{items.map((item) => <li key={item}>{item}</li>)}</ul>
    </main>
  );
}

export const render = (props: Props) => renderToString(<Greeting {...props} />);
