// Plays the data that animation.py writes, and wires up the controls.

function unpack({ low, step, width, bytes }) {
  const raw = atob(bytes);
  return Float64Array.from({ length: raw.length / width }, (_, i) => {
    let count = 0;
    for (let k = width - 1; k >= 0; k--) count = 256 * count + raw.charCodeAt(width * i + k);
    return low + step * count;
  });
}

/** The robot's vertices and the camera's target, at a share of the way through the film. */
function poseAt(arrays, frames, share) {
  const place = share * (frames - 1), before = Math.floor(place);
  const after = Math.min(before + 1, frames - 1), blend = place - before;
  const sample = (values) => {
    const size = values.length / frames;
    return values.slice(before * size, (before + 1) * size)
      .map((value, i) => value + blend * (values[after * size + i] - value));
  };
  const [rotations, positions, target] = [arrays.rotations, arrays.positions, arrays.targets].map(sample);
  const vertices = arrays.vertices.map((_, i, own) => {
    const axis = i % 3, first = i - axis, row = 3 * arrays.parts[first / 3] + axis;
    let value = target[axis] + positions[row];
    for (let k = 0; k < 3; k++) value += rotations[3 * row + k] * own[first + k];
    return value;
  });
  return { vertices, target };
}

function startViewer() {
  const [canvas, play, scrub, clock, pace, hint, footfalls, source] =
    ["view", "play", "scrub", "clock", "pace", "hint", "footfalls", "animation"]
      .map((id) => document.getElementById(id));
  const { look, reach, tile, frames, seconds, arrays: packed } = JSON.parse(source.textContent);
  const arrays = Object.fromEntries(Object.entries(packed).map(([name, a]) => [name, unpack(a)]));
  const renderer = new Renderer(canvas, look, reach, arrays);
  let { azimuth, elevation } = look;
  let share = 0, playing = false, visible = true, stale = true, previous = null, grip = null;

  function setPlaying(wanted) {
    playing = wanted && seconds > 0;
    play.textContent = playing ? "Pause" : "Play";
  }

  function orbit(across, down) {
    azimuth -= across;
    elevation = Math.min(Math.max(elevation + down, 0.05), Math.PI / 2);
    stale = true;
  }

  function draw() {
    const { vertices, target } = poseAt(arrays, frames, share);
    renderer.draw(vertices, target, azimuth, elevation);
    scrub.value = share;
    clock.textContent = `${(share * seconds).toFixed(2)} s`;
    footfalls?.style.setProperty("--now", `${100 * share}%`);
    stale = false;
  }

  function tick(now) {
    const elapsed = Math.min((now - (previous ?? now)) / 1000, 0.2);
    previous = now;
    if (playing && visible) share = (share + (elapsed * pace.value) / seconds) % 1;
    if (stale || (playing && visible)) draw();
    requestAnimationFrame(tick);
  }

  play.onclick = () => setPlaying(!playing);
  scrub.oninput = () => {
    setPlaying(false);
    share = Number(scrub.value);
    stale = true;
  };
  canvas.onpointerdown = (event) => {
    grip = event;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!grip) return;
    orbit((event.clientX - grip.clientX) / 150, (event.clientY - grip.clientY) / 150);
    grip = event;
  };
  canvas.onpointerup = canvas.onpointercancel = () => (grip = null);
  canvas.onkeydown = (event) => {
    const turns = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] };
    if (event.key === " ") setPlaying(!playing);
    else if (event.key in turns) orbit(...turns[event.key]);
    else return;
    event.preventDefault();
  };
  new ResizeObserver(() => (stale = true)).observe(canvas);
  new IntersectionObserver((entries) => (visible = entries.at(-1).isIntersecting)).observe(canvas);

  setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  draw();
  hint.textContent = `Squares are ${+(100 * tile).toPrecision(3)} cm. Drag to orbit.`;
  requestAnimationFrame(tick);
}

startViewer();
