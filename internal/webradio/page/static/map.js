// @ts-check
// The town's map, on which a trainee says where the unit is.

import { element } from "./types.js";

/** @import {Place} from "./types.js" */

export class TownMap {
  #chart = element("chart", SVGSVGElement);
  #here = element("here", SVGCircleElement);
  #dialog = element("map", HTMLDialogElement);
  #north = Number(this.#chart.dataset.north);
  #west = Number(this.#chart.dataset.west);
  #down = Number(this.#chart.dataset.down);
  #across = Number(this.#chart.dataset.across);

  /** @param {(to: Place) => void} move */
  constructor(move) {
    const landmarks = element("landmarks", HTMLSelectElement);
    element("open-map", HTMLButtonElement).onclick = () => {
      this.#dialog.showModal();
      this.#centre();
    };
    element("close-map", HTMLButtonElement).onclick = () => this.close();
    this.#chart.onclick = (event) => {
      const { width, height } = this.#chart.viewBox.baseVal;
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.#chart.getScreenCTM()?.inverse());
      landmarks.value = "";
      move({ lat: this.#north - y / height * this.#down, lon: (this.#west + x / width * this.#across + 540) % 360 - 180 });
    };
    landmarks.onchange = () => {
      if (!landmarks.value) return;
      const [lat, lon] = landmarks.value.split(" ").map(Number);
      move({ lat, lon });
      this.show({ lat, lon });
      this.#centre();
    };
  }

  /** @param {Place | null} at */
  show(at) {
    this.#here.setAttribute("visibility", at ? "visible" : "hidden");
    const { width, height } = this.#chart.viewBox.baseVal;
    this.#here.cx.baseVal.value = width * (at ? (at.lon - this.#west + 360) % 360 / this.#across : 0.5);
    this.#here.cy.baseVal.value = height * (at ? (this.#north - at.lat) / this.#down : 0.5);
  }

  close() { this.#dialog.close(); }

  #centre() { this.#here.scrollIntoView({ block: "center", inline: "center" }); }
}
