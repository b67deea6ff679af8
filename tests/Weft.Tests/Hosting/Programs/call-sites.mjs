function where() {
  const holder = {};
  Error.prepareStackTrace = (_, sites) => sites;
  Error.captureStackTrace(holder);
  const [site] = holder.stack;
  Error.prepareStackTrace = undefined;
  return [site.getFileName().split("/").at(-1), site.getLineNumber(), site.getFunctionName(), site.isEval()];
}
console.log(where());
