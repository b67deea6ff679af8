// What TypeScript's own output calls helpers for.

/**
 * Applies experimentalDecorators, last first, to a class or, with a key, to a member.
 * @param {Function[]} decorators
 * @param {any} target
 * @param {PropertyKey} [key]
 * @param {PropertyDescriptor | null} [descriptor] Null for a method or an accessor, which has one to look up.
 */
export function __decorate(decorators, target, key, descriptor) {
  let result = key === undefined ? target : descriptor === null ? Object.getOwnPropertyDescriptor(target, key) : descriptor;
  for (const decorator of decorators.reverse()) {
    if (decorator) result = (key === undefined ? decorator(result) : decorator(target, key, result)) || result;
  }
  if (key !== undefined && result) Object.defineProperty(target, key, result);
  return result;
}

/**
 * @param {number} index
 * @param {Function} decorator
 * @returns {(target: unknown, key: unknown) => void}
 */
export function __param(index, decorator) {
  return (target, key) => void decorator(target, key, index);
}

/**
 * rewriteRelativeImportExtensions, for a specifier that is computed.
 * @param {unknown} specifier
 * @param {string} tsx What .tsx becomes.
 */
export function __rewriteExtension(specifier, tsx) {
  if (typeof specifier !== "string" || !/^\.\.?\//.test(specifier) || /\.d(\.[^./]+)?\.[cm]?ts$/.test(specifier)) return specifier;
  return specifier.replace(/\.tsx$/, tsx).replace(/\.([cm]?)ts$/, ".$1js");
}
