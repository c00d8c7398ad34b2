// The report's 3D view. `data` is what viewer.py makes, and Plotly draws it.
// Plotly's x is the rotor's z, and its z points up, against the rotor's x and so against the weight.
function startViewer(data) {
  const PERIOD = 2000; // ms
  const FRAME = 50; // ms
  const STEPS = 32767; // of the largest motion, as viewer.py packs it
  const ARROW = 35; // px
  const RED = "#d62728";
  const view = document.getElementById("viewer");
  const choice = document.getElementById("viewer-choice");
  const button = document.getElementById("viewer-play");

  function unpack(text, Type) {
    return new Type(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer);
  }
  function column(values, index) {
    return values.filter((_, k) => k % 3 === index);
  }

  const points = unpack(data.points, Float32Array);
  const triangles = unpack(data.triangles, Uint32Array);
  const motions = data.motions.map((motion) => ({
    step: motion.step,
    real: unpack(motion.real, Int16Array),
    imaginary: motion.imaginary ? unpack(motion.imaginary, Int16Array) : new Int16Array(points.length),
  }));

  // The surface, displaced by Re(u exp(i phase)).
  function displaced(motion, phase) {
    const cos = motion.step * Math.cos(phase);
    const sin = motion.step * Math.sin(phase);
    const moved = points.map((rest, k) => rest + cos * motion.real[k] - sin * motion.imaginary[k]);
    return { x: column(moved, 2), y: column(moved, 1), z: column(moved, 0).map((x) => -x) };
  }

  function sizes(motion) {
    return column(points, 0).map((_, n) => {
      const own = (part) => Math.hypot(...part.subarray(3 * n, 3 * n + 3));
      return Math.max(own(motion.real), own(motion.imaginary)) / STEPS;
    });
  }

  // An arrow at a crack's mouth, from below if that is on the lower side.
  function crackLabel({ text, at: [x, y, z] }) {
    const arrow = { ax: 0, ay: x > 0 ? ARROW : -ARROW, arrowcolor: RED };
    return { text, x: z, y, z: -x, font: { color: RED }, ...arrow };
  }

  // A box that holds every instant, so that the view does not breathe with the motion.
  function scene(motion) {
    const reach = motion.step * STEPS;
    const axes = {};
    const widths = {};
    for (const [name, values] of Object.entries(displaced({ ...motion, step: 0 }, 0))) {
      const least = values.reduce((a, b) => Math.min(a, b)) - reach;
      const most = values.reduce((a, b) => Math.max(a, b)) + reach;
      axes[name + "axis"] = { range: [least, most], visible: false };
      widths[name] = most - least;
    }
    // As large as fits the view, in which a length of about 1.9 fills the height.
    const scale = Math.min(4.2, (1.9 * view.clientWidth) / view.clientHeight) / Math.hypot(widths.x, 2 * widths.y);
    return {
      ...axes,
      aspectmode: "manual",
      aspectratio: { x: scale * widths.x, y: scale * widths.y, z: scale * widths.z },
      camera: { eye: { x: 0.6, y: -2.6, z: 0.6 } },
      dragmode: "orbit",
      annotations: data.cracks.map(crackLabel),
    };
  }

  function show() {
    const motion = motions[choice.selectedIndex];
    const surface = {
      type: "mesh3d",
      ...displaced(motion, 0),
      i: column(triangles, 0),
      j: column(triangles, 1),
      k: column(triangles, 2),
      intensity: sizes(motion),
      cmin: 0,
      cmax: 1,
      colorscale: "Viridis",
      colorbar: { title: { text: "displacement / largest", side: "right" }, thickness: 12, len: 0.7 },
      flatshading: true,
      lighting: { ambient: 0.7, diffuse: 0.6, specular: 0, facenormalsepsilon: 0 },
      hoverinfo: "skip",
    };
    const layout = { scene: scene(motion), margin: { t: 0, r: 0, b: 0, l: 0 }, uirevision: "kept" };
    Plotly.react(view, [surface], layout, { responsive: true, displaylogo: false });
  }

  let isPlaying = false;
  let isHeld = false; // a redraw during a drag would undo the drag
  let timer;
  function advance() {
    if (!isHeld) {
      const phase = (2 * Math.PI * performance.now()) / PERIOD;
      const { x, y, z } = displaced(motions[choice.selectedIndex], phase);
      Plotly.restyle(view, { x: [x], y: [y], z: [z] });
    }
    timer = setTimeout(advance, FRAME);
  }

  button.onclick = () => {
    isPlaying = !isPlaying;
    button.textContent = isPlaying ? "Stop" : "Play";
    clearTimeout(timer);
    (isPlaying ? advance : show)();
  };
  choice.onchange = show;
  view.addEventListener("pointerdown", () => { isHeld = true; });
  window.addEventListener("pointerup", () => { isHeld = false; });
  show();
}
