// Stands in for the scheduler where no module that runs on demand awaits or is in a cycle.

/**
 * @param {(() => void) | 0} body
 * @param {(() => void)[]} deps
 * @returns {() => void} Runs the module the first time, and repeats its error after that.
 */
export function __once(body, ...deps) {
  /** @type {unknown[] | undefined} */
  let errors;
  return () => {
    if (!errors) {
      errors = [];
      try {
        for (const dep of deps) dep();
        if (body) body();
      } catch (error) {
        errors.push(error);
      }
    }
    for (const error of errors) throw error;
  };
}
