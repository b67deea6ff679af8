import path from "node:path/win32";

const absolute = ["C:\\", "c:/a/b", "C:\\a\\B\\..\\c.tar.gz", "D:\\x\\", "\\\\host\\share", "//host/share/a/../../b.txt", "\\\\host\\other\\.rc"];
const others = ["", ".", "..", "a", "a/b\\", "..\\..\\a.js", "\\", "/a//b", "C:", "C:a\\b"];
for (const text of [...absolute, ...others]) {
  console.log(JSON.stringify([text, ...["normalize", "parse", "dirname", "basename", "extname", "isAbsolute"].map((name) => path[name](text))]));
  console.log(path.format(path.parse(text)), path.join(text, "x"), path.join(text, "\\y", "..", "z\\"));
  for (const base of absolute) if (!/^C:(?!\\)/.test(text)) console.log(base, text, path.resolve(base, text));
}
for (const from of absolute) console.log(path.toNamespacedPath(from), JSON.stringify(absolute.map((to) => path.relative(from, to))));
console.log(path.sep, path.delimiter, path.posix.sep, path.basename("C:\\a\\b.js", ".js"));
