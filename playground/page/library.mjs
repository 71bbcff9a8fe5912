// Calls the library in WebAssembly. The worker does so, and the build.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => number} reserve
 * @property {() => void} answer
 * @property {() => number} message
 * @property {() => number} message_length
 */

/**
 * Gives a function from a request to its answer. If that throws, it must not be called again.
 * @param {WebAssembly.Module} module
 * @returns {Promise<(request: object) => unknown>}
 */
export async function load(module) {
  const instance = await WebAssembly.instantiate(module);
  const library = /** @type {Exports} */ (/** @type {unknown} */ (instance.exports));
  // Addresses come as signed numbers, and the memory's buffer changes as it grows.
  const bytes = (/** @type {number} */ at, /** @type {number} */ length) => new Uint8Array(library.memory.buffer, at >>> 0, length);
  const message = () => new TextDecoder().decode(bytes(library.message(), library.message_length()));
  return (request) => {
    const json = JSON.stringify(request, (_, value) => (typeof value === "string" ? value.toWellFormed() : value));
    const encoded = new TextEncoder().encode(json);
    bytes(library.reserve(encoded.length), encoded.length).set(encoded);
    try {
      library.answer();
    } catch (trap) {
      const reason = trap instanceof WebAssembly.RuntimeError ? "it ran out of memory" : "it ran out of stack";
      throw new Error(message() || reason, { cause: trap });
    }
    return JSON.parse(message());
  };
}
