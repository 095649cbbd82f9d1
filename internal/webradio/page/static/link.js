// @ts-check
// The connection with the trainer's computer.

/** @import {Command, Unit, View} from "./types.js" */

// Silence is counted in beats, so that a stall of this page is not taken for a lost connection.
const beatMs = 250;
const beatsToLose = 12;
const beatsToConnect = 60;
const requestMs = 20000;

/** The trainer's computer said no, so asking again is of no use. */
export class Refusal extends Error {}

/** @returns {string} the secret by which this tab gets its unit back */
function makeKey() {
  const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-");
  try {
    sessionStorage.setItem("key", sessionStorage.getItem("key") ?? fresh);
    return sessionStorage.getItem("key") ?? fresh;
  } catch {
    return fresh; // storage is blocked, so a reload starts anew
  }
}

const key = makeKey();

/**
 * @param {string} path
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
async function ask(path, options) {
  const response = await fetch(path, { ...options, headers: { "Muster-Phone": key }, signal: AbortSignal.timeout(requestMs) });
  if (response.status === 503) throw new Error("between two drills");
  if (!response.ok) throw new Refusal((await response.text()).trim());
  return response;
}

/** @returns {Promise<Unit[]>} */
export async function listUnits() {
  return (await ask("units")).json();
}

/** One WebRTC connection. Once lost it stays so, and another takes its place. */
export class Link {
  #peer = new RTCPeerConnection({ iceServers: [], bundlePolicy: "max-bundle" });
  #control = this.#peer.createDataChannel("control", { negotiated: true, id: 0 });
  #patience = beatsToConnect;
  #timer = 0;

  /**
   * @param {MediaStreamTrack} microphone
   * @param {HTMLAudioElement} speaker
   * @param {(view: View) => void} onView
   * @param {() => void} onLost
   */
  constructor(microphone, speaker, onView, onLost) {
    this.onLost = onLost;
    this.#peer.addTrack(microphone);
    this.#peer.ontrack = ({ track }) => { speaker.srcObject = new MediaStream([track]); };
    this.#control.onmessage = ({ data }) => {
      this.#patience = beatsToLose;
      this.send({ verb: "beat" }); // an answer needs no timer, which a hidden tab would slow
      onView(JSON.parse(data));
    };
  }

  /**
   * @param {string} unit
   * @param {string} trainee
   */
  async open(unit, trainee) {
    const offer = await this.#peer.createOffer();
    await this.#peer.setLocalDescription(offer);
    const response = await ask("take", { method: "POST", body: JSON.stringify({ unit, trainee, offer: offer.sdp }) });
    await this.#peer.setRemoteDescription({ type: "answer", sdp: await response.text() });
    this.#control.onclose = () => this.#lose();
    this.#timer = setInterval(() => { if (--this.#patience <= 0) this.#lose(); }, beatMs);
  }

  /** @param {Command} command */
  send(command) {
    if (this.#control.readyState === "open") this.#control.send(JSON.stringify({ ...command, at: performance.now() }));
  }

  /** Says goodbye, and leaves the hanging up to the other end so that the word arrives. */
  giveBack() {
    this.onLost = () => {};
    this.#control.onmessage = null;
    this.send({ verb: "give-back" });
    if (this.#control.readyState !== "open") this.close();
  }

  close() {
    clearInterval(this.#timer);
    this.#control.onclose = this.#control.onmessage = null;
    this.#peer.close();
  }

  #lose() {
    this.close();
    this.onLost();
  }
}
