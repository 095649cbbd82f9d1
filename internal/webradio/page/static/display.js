// @ts-check
// Puts the radio's state into words.

import { element, write } from "./types.js";

/** @import {Call, View} from "./types.js" */

/**
 * @typedef {object} Radio
 * @property {View | null} view null while there is no connection
 * @property {boolean} lost there has been one
 * @property {boolean} held
 * @property {boolean} refused the press that is held has come to nothing
 * @property {boolean} alerting an emergency has yet to reach the trainer's computer
 * @property {boolean} muted the phone has taken the microphone away
 */

/** @type {Record<string, string>} */
const kinds = { emergency: "EMERGENCY · ", "imminent-peril": "IMMINENT PERIL · ", broadcast: "Broadcast · " };

const emergencies = { "": "EMERGENCY", sending: "Sending emergency…", raised: "EMERGENCY SENT", unheard: "NOT SENT: tap again" };

/** @param {Radio} radio */
export function draw(radio) {
  const { view } = radio;
  const call = view?.call ?? null;
  const others = view?.otherCalls ? ` (+${view.otherCalls} more)` : "";
  write("call", call ? (kinds[call.kind] ?? "") + call.title + others : view?.ready ? "No call" : "");
  write("talker", headline(radio));
  write("alerts", view?.alerts.length ? `Emergency: ${view.alerts.join(", ")}` : "");
  element("display", HTMLElement).dataset.kind = call?.kind ?? "";
  element("leave-call", HTMLButtonElement).disabled = !call;

  const emergency = radio.alerting ? "sending" : view?.emergency ?? "";
  write("emergency", emergencies[emergency]);
  element("emergency", HTMLElement).dataset.state = emergency;
  element("cancel-emergency", HTMLElement).hidden = !emergency;

  const [state, action, detail] = button(radio, call);
  element("ptt", HTMLElement).dataset.state = state;
  write("ptt-action", action);
  write("ptt-detail", detail);
}

/**
 * @param {Radio} radio
 * @returns {string}
 */
function headline({ view, lost }) {
  if (!view) return lost ? "Connection lost" : "Connecting…";
  if (!view.ready) return "Signing in…";
  if (!view.call) return "Standing by";
  if (view.call.calling) return "Calling…";
  if (view.call.floor === "talking") return "You are talking";
  if (view.call.talker) return `${view.call.talker} is talking`;
  return view.call.floor === "receiving" ? "Someone is talking" : "Nobody is talking";
}

/**
 * @param {Radio} radio
 * @param {Call | null} call
 * @returns {[state: string, action: string, detail: string]}
 */
function button({ view, lost, held, refused, muted }, call) {
  if (!view?.ready) return ["off", "NOT CONNECTED", lost ? "Trying again. Check the Wi-Fi." : "One moment"];
  if (muted) return ["off", "NO MICROPHONE", "Another app may be using it"];
  if (refused) return ["refused", "NOT HEARD", "Let go, and try again"];
  if (held && call?.floor === "talking") return ["talking", "TALK NOW", "Let go to listen"];
  if (held) return ["waiting", "WAIT", call?.floor === "queued" ? "You are in the queue: keep holding" : "Keep holding"];
  if (call?.listenOnly) return ["off", "LISTEN ONLY", "You cannot talk in this call"];
  return ["idle", "HOLD TO TALK", call ? "" : "Calls the dispatcher"];
}
