"use strict";
// Draws as raster.py does. It uses a 2D canvas, so it works where WebGL is missing or blocked.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Returns a function from points (x, y, z, ...) to pixels across, pixels down and nearness. */
function projector({ target, azimuth, elevation, distance, scale, width, height }) {
  const [ca, sa] = [Math.cos(azimuth), Math.sin(azimuth)];
  const [ce, se] = [Math.cos(elevation), Math.sin(elevation)];
  const project = (points) => {
    const seen = new Float64Array(points.length);
    for (let i = 0; i < points.length; i += 3) {
      const x = points[i] - target[0], y = points[i + 1] - target[1], z = points[i + 2] - target[2];
      const level = ca * x + sa * y, near = ce * level + se * z;
      const zoom = 1 / Math.max(1 - near / distance, 0.05);
      seen[i] = width / 2 + scale * zoom * (ca * y - sa * x);
      seen[i + 1] = height / 2 - scale * zoom * (ce * z - se * level);
      seen[i + 2] = zoom * near;
    }
    return seen;
  };
  return Object.assign(project, { toward: [ca * ce, sa * ce, se] });
}

/** Triangles with a depth buffer, at `density` samples to a pixel of the target. */
class Layer {
  constructor() {
    this.canvas = document.createElement("canvas");
    this.context = this.canvas.getContext("2d");
  }

  clear(width, height, density) {
    [width, height] = [Math.ceil(width * density), Math.ceil(height * density)];
    if (this.image?.width !== width || this.image.height !== height) {
      Object.assign(this.canvas, { width, height });
      this.image = new ImageData(width, height);
      this.pixels = new Uint32Array(this.image.data.buffer);
      this.depth = new Float64Array(width * height);
    }
    this.density = density;
    this.pixels.fill(0);
    this.depth.fill(-Infinity);
  }

  /** `a`, `b` and `c` are offsets into `seen`. A triangle that faces away is skipped. */
  fill(seen, a, b, c, [red, green, blue], bias) {
    const { density, pixels, depth, image: { width, height } } = this;
    const corners = [a, b, c].map((i) => [seen[i] * density, seen[i + 1] * density, seen[i + 2]]);
    const [nx, ny, nz] = normal(...corners);
    if (!(nz < 0)) return;
    const colour = (255 << 24) | (blue << 16) | (green << 8) | red;
    const [top, middle, bottom] = corners.sort((p, q) => p[1] - q[1]);
    const crossing = (p, q, y) => p[0] + ((q[0] - p[0]) * (y - p[1])) / (q[1] - p[1]);
    const slope = -nx / nz;
    for (let y = Math.max(0, Math.ceil(top[1])); y < Math.min(height, bottom[1]); y++) {
      const long = crossing(top, bottom, y);
      const short = y < middle[1] ? crossing(top, middle, y) : crossing(middle, bottom, y);
      const start = top[2] + bias - slope * top[0] - (ny / nz) * (y - top[1]);
      const end = Math.min(width, Math.max(long, short));
      for (let x = Math.max(0, Math.ceil(Math.min(long, short))); x < end; x++) {
        const near = start + slope * x, pixel = y * width + x;
        if (near > depth[pixel]) {
          depth[pixel] = near;
          pixels[pixel] = colour;
        }
      }
    }
  }

  paint(context, opacity) {
    this.context.putImageData(this.image, 0, 0);
    context.globalAlpha = opacity;
    const { width, height } = this.canvas;
    context.drawImage(this.canvas, 0, 0, width / this.density, height / this.density);
    context.globalAlpha = 1;
  }
}

function normal(p, q, r) {
  const ux = q[0] - p[0], uy = q[1] - p[1], uz = q[2] - p[2];
  const vx = r[0] - p[0], vy = r[1] - p[1], vz = r[2] - p[2];
  const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  return [x / length, y / length, z / length];
}

/** The cell between rising grid lines that holds `value`, or the nearest. */
function cellOf(lines, value) {
  let low = 0, high = lines.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lines[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

class Renderer {
  constructor(canvas, look, reach, arrays) {
    Object.assign(this, { canvas, look, reach, arrays });
    this.context = canvas.getContext("2d", { alpha: false });
    this.robot = new Layer();
    this.shadow = new Layer();
  }

  draw(vertices, target, azimuth, elevation) {
    const { canvas, context, look, reach } = this;
    const ratio = Math.min(devicePixelRatio, 2);
    const width = Math.max(1, Math.round(canvas.clientWidth * ratio));
    const height = Math.max(1, Math.round(canvas.clientHeight * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    // From above, the robot needs as much height as width.
    const tall = Math.max(look.height, look.width * Math.sin(elevation));
    const scale = Math.min(width / look.width, height / tall) / reach;
    const distance = look.distance * reach;
    const project = projector({ target, azimuth, elevation, distance, scale, width, height });
    context.fillStyle = `rgb(${look.sky})`;
    context.fillRect(0, 0, width, height);
    this.drawFloor(project, target);
    this.shadow.clear(width, height, 1 / ratio);
    this.robot.clear(width, height, 2 / ratio);
    this.fillLayers(project, vertices);
    this.shadow.paint(context, look.shadow_opacity);
    this.robot.paint(context, 1);
  }

  groundAt(x, y) {
    const { floorX, floorY, heights } = this.arrays;
    const i = cellOf(floorX, x), j = cellOf(floorY, y);
    const u = (x - floorX[i]) / (floorX[i + 1] - floorX[i]) || 0;
    const v = (y - floorY[j]) / (floorY[j + 1] - floorY[j]) || 0;
    const along = (k) => heights[k] + u * (heights[k + 1] - heights[k]);
    return (1 - v) * along(j * floorX.length + i) + v * along((j + 1) * floorX.length + i);
  }

  drawFloor(project, [x, y]) {
    const { context, look, arrays: { floorX, floorY, heights, shades } } = this;
    const radius = look.horizon * this.reach, columns = floorX.length;
    const [left, right] = [cellOf(floorX, x - radius), cellOf(floorX, x + radius)];
    const corner = (i, j) => [floorX[i], floorY[j], heights[j * columns + i]];
    const cells = [];
    for (let j = cellOf(floorY, y - radius); j <= cellOf(floorY, y + radius); j++) {
      for (let i = left; i <= right; i++) {
        const dx = (floorX[i] + floorX[i + 1]) / 2 - x, dy = (floorY[j] + floorY[j + 1]) / 2 - y;
        const inside = 1 - (dx * dx + dy * dy) / radius ** 2;
        if (inside <= 0) continue;
        const shade = shades[j * (columns - 1) + i];
        const colour = look.sky.map((sky, k) => sky + inside ** 2 * (shade * look.floor[k] - sky));
        const seen = project(corner(i, j).concat(corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)));
        cells.push({ seen, colour });
      }
    }
    cells.sort((a, b) => a.seen[2] + a.seen[8] - b.seen[2] - b.seen[8]);
    context.lineJoin = "round";
    for (const { seen, colour } of cells) {
      context.fillStyle = context.strokeStyle = `rgb(${colour.map(Math.round)})`;
      context.beginPath();
      for (let k = 0; k < 12; k += 3) context.lineTo(seen[k], seen[k + 1]);
      context.closePath();
      context.fill();
      context.stroke(); // closes the hairline gaps that smoothing leaves between cells
    }
  }

  fillLayers(project, vertices) {
    const { look, arrays: { triangles, colours } } = this;
    const cast = new Float64Array(vertices.length);
    for (let i = 0; i < vertices.length; i += 3) {
      const length = (vertices[i + 2] - this.groundAt(vertices[i], vertices[i + 1])) / look.sun[2];
      cast[i] = vertices[i] - length * look.sun[0];
      cast[i + 1] = vertices[i + 1] - length * look.sun[1];
      cast[i + 2] = this.groundAt(cast[i], cast[i + 1]);
    }
    const seen = project(vertices), seenCast = project(cast);
    const point = (i) => [vertices[i], vertices[i + 1], vertices[i + 2]];
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const facing = normal(point(a), point(b), point(c));
      const sun = Math.max(0, dot(facing, look.sun)), head = Math.max(0, dot(facing, project.toward));
      const light = look.ambient + look.sunlight * sun + look.headlight * head;
      const colour = [0, 1, 2].map((k) => Math.min(255, colours[t + k] * light));
      // The bias lets the later of two faces in one plane win.
      this.robot.fill(seen, a, b, c, colour, 1e-8 * t);
      if (sun > 0) this.shadow.fill(seenCast, a, b, c, look.shadow, 0);
    }
  }
}
