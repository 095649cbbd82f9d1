// @ts-check
// Takes a unit, keeps it connected, and ties the buttons to it.

import { draw } from "./display.js";
import { Link, Refusal, listUnits } from "./link.js";
import { TownMap } from "./map.js";
import { TalkButton } from "./ptt.js";
import { element, write } from "./types.js";

/** @import {Command, Unit, View} from "./types.js" */

const retryMs = 1000;
const listMs = 2000;
const noticeMs = 10000;
const unreachable = "The trainer's computer does not answer. Check the Wi-Fi, or scan the code again.";

const chooser = element("chooser", HTMLElement);
const trainee = element("trainee", HTMLInputElement);
const speaker = element("speaker", HTMLAudioElement);
const talk = new TalkButton(element("ptt", HTMLButtonElement), send);
const map = document.getElementById("map") && new TownMap((to) => send({ verb: "move", to }));

/** @type {{unit: Unit, microphone: MediaStreamTrack, link?: Link} | null} */
let taken = null;
/** @type {View | null} */
let view = null;
let lost = false;
/** An emergency is asked for on every new link, until a view shows it. */
let alerting = false;
let noticeTimer = 0;
let listed = "";

/** @param {Command} command */
function send(command) {
  taken?.link?.send(command);
  redraw();
}

function redraw() {
  const muted = taken?.microphone.muted ?? false;
  const refused = talk.held && view?.refused === talk.press;
  talk.enabled = Boolean(view?.ready) && !muted;
  if (refused) talk.mute();
  if (talk.held && !talk.enabled) talk.drop();
  draw({ view, lost, held: talk.held, refused, alerting, muted });
}

/** @param {string} text */
function notify(text) {
  write("notice", text);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => write("notice", ""), noticeMs);
}

/** @param {View} next */
function onView(next) {
  const was = view;
  view = next;
  if (next.emergency === "sending" || next.emergency === "raised") alerting = false;
  if (alerting && !was) send({ verb: "emergency" });
  if (was && next.notice.number !== was.notice.number) {
    notify(next.notice.text);
    alerting &&= next.emergency !== "unheard";
  }
  if (next.alerts.length > (was?.alerts.length ?? 0) || next.refused > (was?.refused ?? Infinity)) navigator.vibrate?.([200, 80, 200]);
  else if (next.call?.floor === "talking" && was?.call?.floor !== "talking") navigator.vibrate?.(40);
  if (next.call && (!was?.call || next.call.kind !== was.call.kind)) map?.close(); // it would hide the call
  map?.show(next.position);
  redraw();
}

async function connect() {
  const mine = taken;
  if (!mine || !talk.track) return;
  const again = () => {
    if (taken !== mine) return;
    view = null;
    lost = true;
    map?.close();
    redraw();
    setTimeout(() => { if (taken === mine) connect(); }, retryMs);
  };
  const link = mine.link = new Link(talk.track, speaker, onView, again);
  try {
    await link.open(mine.unit.id, trainee.value);
  } catch (error) {
    link.close();
    if (taken === mine && error instanceof Refusal) giveBack(error.message);
    else again();
  }
}

/** @param {Unit} unit */
async function take(unit) {
  let microphone;
  try {
    // Only one side talks at a time, so there is no echo to cancel, and a noise gate would clip the first word.
    const audio = { channelCount: 1, echoCancellation: false, noiseSuppression: false, autoGainControl: true };
    [microphone] = (await navigator.mediaDevices.getUserMedia({ audio })).getAudioTracks();
  } catch (error) {
    const denied = error instanceof DOMException && error.name === "NotAllowedError";
    write("problem", denied ? "The microphone was refused. Allow it in the browser's settings for this site, then tap the unit again."
      : "The microphone cannot be opened. Close other apps that use it, then tap the unit again.");
    return;
  }
  if (taken) return microphone.stop(); // a second tap
  taken = { unit, microphone };
  microphone.onmute = microphone.onunmute = redraw;
  microphone.onended = () => giveBack("The microphone has stopped. Take the unit again.");
  talk.track = microphone.clone(); // were the original silenced, a browser could switch the device off, and be slow to start it
  talk.mute();
  write("unit", unit.name);
  write("notice", "");
  showRadio(true);
  stayAwake();
  await connect();
}

/** @param {string} why */
function giveBack(why) {
  talk.drop();
  taken?.link?.giveBack();
  taken?.microphone.stop();
  talk.track?.stop();
  taken = view = null;
  lost = alerting = false;
  write("problem", why);
  map?.close();
  showRadio(false);
  list();
}

/** @param {boolean} shown */
function showRadio(shown) {
  chooser.hidden = shown;
  element("radio", HTMLElement).hidden = !shown;
  redraw();
}

function stayAwake() {
  if (taken && !document.hidden) navigator.wakeLock?.request("screen").catch(() => {}); // refused on a low battery
}

async function list() {
  if (taken || document.hidden) return;
  let units;
  try {
    units = await listUnits();
  } catch (error) {
    return write("problem", error instanceof Refusal ? error.message : unreachable);
  }
  if (element("problem", HTMLElement).textContent === unreachable) write("problem", "");
  if (JSON.stringify(units) === listed) return; // a button that is replaced loses its tap
  listed = JSON.stringify(units);
  const buttons = units.map((unit) => {
    const button = document.createElement("button");
    button.textContent = unit.yours ? `Go on as ${unit.name}` : unit.name;
    button.className = unit.yours ? "yours" : "";
    button.onclick = () => take(unit);
    return button;
  });
  element("units", HTMLElement).replaceChildren(...(buttons.length ? buttons : ["No unit is free."]));
}

/** The name is sent with every link, so it must outlast a reload as the tab's key does. */
function rememberTrainee() {
  try {
    trainee.value ||= sessionStorage.getItem("trainee") ?? "";
    trainee.oninput = () => sessionStorage.setItem("trainee", trainee.value);
  } catch {
    // Storage is blocked, so a reload starts anew.
  }
}

function raiseEmergency() {
  alerting = true;
  send({ verb: "emergency" });
}

const emergency = element("emergency", HTMLButtonElement);
// A browser makes no click of a long press, nor of a second finger while the first holds the talk button.
emergency.addEventListener("pointerdown", (event) => { if (event.button === 0) raiseEmergency(); });
emergency.addEventListener("click", (event) => { if (event.detail === 0) raiseEmergency(); }); // a key or a screen reader
element("cancel-emergency", HTMLButtonElement).onclick = () => {
  alerting = false;
  send({ verb: "cancel-emergency" });
};
element("leave-call", HTMLButtonElement).onclick = () => send({ verb: "leave-call" });
element("give-back", HTMLButtonElement).onclick = () => giveBack("");
document.addEventListener("visibilitychange", stayAwake);
rememberTrainee();
setInterval(list, listMs);
list();
