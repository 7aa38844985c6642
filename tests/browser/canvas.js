// The text that charts paint, which neither the DOM nor axe can see.

/** Runs in the page. It notes each text with WCAG's contrast against the pixels beneath it. */
export function watchCanvases() {
  const luminance = (colour) =>
    [0.2126, 0.7152, 0.0722].reduce((sum, weight, index) => {
      const part = colour[index] / 255;
      return sum + weight * (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
    }, 0);
  const { fillText } = CanvasRenderingContext2D.prototype;
  globalThis.painted = [];
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const box = this.measureText(text);
    const ink = this.fillStyle.match(/\w\w/g).map((digits) => parseInt(digits, 16));
    const contrasts = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => {
      const at = this.getTransform().transformPoint({
        x: x - box.actualBoundingBoxLeft + share * box.width,
        y: y + (box.actualBoundingBoxDescent - box.actualBoundingBoxAscent) / 2,
      });
      const pair = [ink, this.getImageData(at.x, at.y, 1, 1).data].map(luminance);
      return (Math.max(...pair) + 0.05) / (Math.min(...pair) + 0.05);
    });
    // The median passes over a thin line that crosses the text.
    const contrast = contrasts.sort((a, b) => a - b)[2];
    if (text.trim()) globalThis.painted.push({ chart: this.canvas.ariaLabel, text, contrast });
    fillText.call(this, text, x, y);
  };
}

/** The texts that were painted since the last call. */
export const painted = (page) => page.evaluate(() => globalThis.painted.splice(0));

export const illegible = (texts) => texts.filter(({ contrast }) => !(contrast >= 4.5));
