// `using` and `await using`, for a target that lacks them: https://tc39.es/proposal-explicit-resource-management/#sec-disposeresources

/**
 * @param {any} value
 * @param {"dispose" | "asyncDispose"} name
 * @returns {Function | undefined}
 */
function __disposer(value, name) {
  const method = value[Symbol[name] || Symbol.for(`Symbol.${name}`)];
  if (method != null && typeof method !== "function") throw new TypeError(`Symbol.${name} is not a function`);
  return method ?? undefined;
}

/**
 * @param {unknown} error
 * @param {unknown} suppressed
 */
function __suppress(error, suppressed) {
  const message = "An error was suppressed during disposal";
  return typeof SuppressedError === "function"
    ? new SuppressedError(error, suppressed, message)
    : Object.assign(new Error(message), { name: "SuppressedError", error, suppressed });
}

/**
 * The resources of one block, which does its own awaiting:
 *
 *   try { const file = scope.add(open()); … }
 *   catch (error) { scope.fail(error); }
 *   finally { while (scope.dispose()) try { await scope.value; } catch (error) { scope.fail(error); } }
 */
export function __resources() {
  /** @type {{ dispose?: () => unknown, isAsync?: 1 }[]} */
  const stack = [];
  /** @type {[unknown] | undefined} */
  let failure;
  let needsAwait = false;
  let hasAwaited = false;
  const scope = {
    /** @type {unknown} */
    value: undefined,
    /** @type {(value: unknown, isAsync?: 1) => unknown} */
    add(value, isAsync) {
      if (value == null) {
        if (isAsync) stack.push({ isAsync });
        return value;
      }
      if (Object(value) !== value) throw new TypeError("An object is expected with `using` declarations");
      const waits = isAsync && __disposer(value, "asyncDispose");
      const method = waits || __disposer(value, "dispose");
      if (!method) throw new TypeError("The object is not disposable");
      const call = () => Reflect.apply(method, value, []);
      stack.push({ isAsync, dispose: isAsync && !waits ? () => new Promise((resolve) => resolve(void call())) : call });
      return value;
    },
    fail(/** @type {unknown} */ error) {
      failure = [failure ? __suppress(error, failure[0]) : error];
    },
    /** Goes on until `value` must be awaited, and then gives true. */
    dispose() {
      for (;;) {
        const last = stack[stack.length - 1];
        if (needsAwait && !hasAwaited && !last?.isAsync) {
          needsAwait = false;
          scope.value = undefined;
          return true;
        }
        if (!stack.pop()) break;
        if (!last.dispose) needsAwait = true;
        else {
          try {
            scope.value = last.dispose();
            if (last.isAsync) return (hasAwaited = true);
          } catch (error) {
            scope.fail(error);
          }
        }
      }
      if (failure) throw failure[0];
      return false;
    },
  };
  return scope;
}
