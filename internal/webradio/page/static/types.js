// @ts-check
// What crosses the data channel. view.go and commands.go have the other half.

/** @typedef {{lat: number, lon: number}} Place */
/** @typedef {{id: string, name: string, yours: boolean}} Unit */

/**
 * @typedef {object} Call
 * @property {string} title
 * @property {string} kind
 * @property {boolean} calling
 * @property {"idle" | "receiving" | "requesting" | "queued" | "talking"} floor
 * @property {string} talker
 * @property {boolean} listenOnly
 */

/**
 * @typedef {object} View
 * @property {string} unit
 * @property {boolean} ready
 * @property {Call | null} call
 * @property {number} otherCalls
 * @property {"" | "sending" | "raised" | "unheard"} emergency
 * @property {string[]} alerts
 * @property {Place | null} position
 * @property {number} refused
 * @property {{number: number, text: string}} notice
 */

/**
 * @typedef {{verb: "beat" | "release" | "drop" | "emergency" | "cancel-emergency" | "leave-call" | "give-back"}
 *   | {verb: "press", press: number} | {verb: "move", to: Place}} Command
 */

/**
 * Finds an element that the page is known to have.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page lacks #${id}`);
  return found;
}

/**
 * Sets text, never markup. Text that is the same is left, or a screen reader would repeat it.
 * @param {string} id
 * @param {string} text
 */
export function write(id, text) {
  const target = element(id, HTMLElement);
  if (target.textContent !== text) target.textContent = text;
}
