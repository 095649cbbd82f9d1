// @ts-check
// The talk button. Whatever takes the finger or the page away lets go.

/** How long the microphone stays open after a release, for sound that the phone has yet to deliver. */
const tailMs = 150;

/** @import {Command} from "./types.js" */

export class TalkButton {
  /** The pointer or key that holds the button. @type {number | string | null} */
  #holder = null;
  #tail = 0;
  /** What is sent. It is silent unless the button is held. @type {MediaStreamTrack | null} */
  track = null;
  /** Counts the presses. */
  press = 0;
  enabled = false;

  /**
   * @param {HTMLButtonElement} button
   * @param {(command: Command) => void} send
   */
  constructor(button, send) {
    this.send = send;
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      button.setPointerCapture(event.pointerId); // a finger may slide off while it talks
      this.#down(event.pointerId);
    });
    button.addEventListener("pointerup", (event) => this.#up(event.pointerId));
    for (const name of /** @type {const} */ (["pointercancel", "lostpointercapture"])) {
      button.addEventListener(name, (event) => { if (event.pointerId === this.#holder) this.drop(); });
    }
    button.addEventListener("keydown", (event) => {
      if (!event.repeat && (event.key === " " || event.key === "Enter")) this.#down(event.key);
    });
    button.addEventListener("keyup", (event) => this.#up(event.key));
    button.addEventListener("contextmenu", (event) => event.preventDefault());
    button.addEventListener("blur", () => { if (typeof this.#holder === "string") this.drop(); });
    window.addEventListener("blur", () => this.drop());
    window.addEventListener("pagehide", () => this.drop());
    document.addEventListener("visibilitychange", () => { if (document.hidden) this.drop(); });
  }

  /** @returns {boolean} */
  get held() { return this.#holder !== null; }

  /** @param {number | string} holder */
  #down(holder) {
    if (this.held || !this.enabled || !this.track) return;
    clearTimeout(this.#tail);
    this.#holder = holder;
    this.track.enabled = true;
    this.send({ verb: "press", press: ++this.press });
  }

  /** @param {number | string} holder */
  #up(holder) {
    if (holder !== this.#holder) return;
    this.#holder = null;
    this.#tail = setTimeout(() => this.mute(), tailMs);
    this.send({ verb: "release" });
  }

  mute() {
    if (this.track) this.track.enabled = false;
  }

  /** Lets go at once. */
  drop() {
    this.mute();
    if (!this.held) return;
    this.#holder = null;
    this.send({ verb: "drop" });
  }
}
