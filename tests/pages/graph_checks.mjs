// Random histories, and what must be true of the two graphs that a page draws for them.
import assert from "node:assert/strict";

// In pixels. The widest dot, with its ring, has a radius of 8.5, and a line is 2 wide.
const ROW_HEIGHT = 28;
const DOT_RADIUS = 8.5;
const DOT_CLEARANCE = 12;
const LINE_CLEARANCE = 4;
const SAMPLE_GAP = 2;
/** Lines that meet at less than 40 degrees seem to join. */
const JOINING_COSINE = Math.cos((40 * Math.PI) / 180);

/** Gives the text of a history, and the edges of both graphs as "source>target", by the numbers of the steps. */
export function randomHistory(seed, steps, mostBranches) {
  let state = seed;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
  const branches = [{ name: "a", head: 0, events: [] }];
  const seenBy = new Map();
  const history = { text: "spec: counter\n", versions: [], visibility: [] };
  for (let step = 1; step <= steps; step++) {
    let own = branches[below(branches.length)];
    const other = branches[below(branches.length)];
    if (branches.length < mostBranches && below(4) === 0) {
      own = { ...other, name: `b${branches.length}` };
      branches.push(own);
      history.text += `${own.name} fork ${other.name}\n`;
    } else if (own !== other && below(2) === 0) {
      history.text += `${own.name} merge ${other.name}\n`;
      history.versions.push(`${other.head}>${step}`);
      own.events = [...new Set([...own.events, ...other.events])];
    } else {
      history.text += `${own.name} inc\n`;
      const direct = own.events.filter((event) => !own.events.some((later) => seenBy.get(later).has(event)));
      history.visibility.push(...direct.map((event) => `${event}>${step}`));
      seenBy.set(step, new Set(own.events));
      own.events = [...own.events, step];
    }
    history.versions.push(`${own.head}>${step}`);
    own.head = step;
  }
  return history;
}

/** Runs in the page. */
function measure(svg, gap) {
  const dots = [...svg.querySelectorAll("circle")].map((dot) => ({
    scene: dot.dataset.scene,
    x: dot.cx.baseVal.value,
    y: dot.cy.baseVal.value,
  }));
  const paths = [...svg.querySelectorAll("path")].map((path) => {
    const length = path.getTotalLength();
    const pieces = Math.ceil(length / gap);
    return Array.from({ length: pieces + 1 }, (_, piece) => {
      const { x, y } = path.getPointAtLength((length * piece) / pieces);
      return { x, y };
    });
  });
  // Playwright carries one string much faster than many objects.
  return JSON.stringify({ dots, paths, width: svg.width.baseVal.value });
}

const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
const rowOf = (point) => Math.floor(point.y / ROW_HEIGHT);

/** The samples of all edges outside the dots, each with its direction. Asserts that no other dot is near. */
function samplesOf(edges, dotsByRow) {
  return edges.flatMap((edge) =>
    edge.points.slice(1).flatMap((point, before) => {
      const dot = dotsByRow.get(rowOf(point));
      const away = dot ? distance(dot, point) : Infinity;
      if (away < DOT_CLEARANCE && dot !== edge.source && dot !== edge.target) {
        assert.fail(`the edge ${edge.name} touches the dot of ${dot.scene}`);
      }
      const from = edge.points[before];
      const length = distance(from, point);
      return away < DOT_RADIUS ? [] : [{ ...point, edge, dx: (point.x - from.x) / length, dy: (point.y - from.y) / length }];
    }),
  );
}

/** Edges may run together from one source or to one target. Any others may only cross. */
function checkOverlaps(samples) {
  samples.sort((one, other) => one.y - other.y);
  samples.forEach((one, at) => {
    for (let next = at + 1; next < samples.length && samples[next].y - one.y < LINE_CLEARANCE; next++) {
      const other = samples[next];
      if (one.edge.source === other.edge.source || one.edge.target === other.edge.target) continue;
      if (distance(one, other) < LINE_CLEARANCE && Math.abs(one.dx * other.dx + one.dy * other.dy) > JOINING_COSINE) {
        assert.fail(`the edges ${one.edge.name} and ${other.edge.name} run together at ${one.x}, ${one.y}`);
      }
    }
  });
}

/** Asserts that no edge of the graph can be misread, and gives the edges as "source>target". */
export async function checkedEdges(page, graph) {
  const { dots, paths, width } = JSON.parse(await page.locator(`#${graph}`).evaluate(measure, SAMPLE_GAP));
  const dotsByRow = new Map(dots.map((dot) => [rowOf(dot), dot]));
  const edges = paths.map((points) => {
    const [source, target] = [points[0], points.at(-1)].map((end) => {
      const dot = dotsByRow.get(rowOf(end));
      assert.ok(dot && distance(dot, end) < 1, "an edge ends at no dot");
      return dot;
    });
    assert.ok(points.every(({ x }) => x > 0 && x < width), "an edge leaves the picture");
    return { source, target, points, name: `${source.scene}>${target.scene}` };
  });
  checkOverlaps(samplesOf(edges, dotsByRow));
  return edges.map((edge) => edge.name);
}
