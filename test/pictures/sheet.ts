// Runs in the browser: one captioned picture for each sample, with the sample's own faces in colour.
import * as three from "three";

const attribute = (values) => new three.Float32BufferAttribute(values, 3);

function partOf({ chunks, subject }) {
  const part = new three.Group();
  const material = new three.MeshLambertMaterial({
    vertexColors: true,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    side: three.DoubleSide,
  });
  for (const { positions, normals, edges, faces } of chunks) {
    const colours = faces.flatMap(({ feature, triangles }) =>
      Array(3 * triangles)
        .fill(feature.split("[")[0] === subject ? [0.2, 0.45, 0.95] : [0.68, 0.7, 0.73])
        .flat(),
    );
    const geometry = new three.BufferGeometry()
      .setAttribute("position", attribute(positions))
      .setAttribute("normal", attribute(normals))
      .setAttribute("color", attribute(colours));
    const lines = new three.BufferGeometry().setAttribute("position", attribute(edges));
    part.add(
      new three.Mesh(geometry, material),
      new three.LineSegments(lines, new three.LineBasicMaterial({ color: 0x1f2933 })),
    );
  }
  return part;
}

export function draw(tiles, width, height) {
  const renderer = new three.WebGLRenderer({ antialias: true, preserveDrawingBuffer: true });
  renderer.setSize(2 * width, 2 * (height - 20));
  document.body.style.cssText =
    "margin:0;display:flex;flex-wrap:wrap;font:12px sans-serif;text-align:center;background:#fff";
  for (const tile of tiles) {
    const part = partOf(tile);
    const centre = new three.Box3().setFromObject(part).getCenter(new three.Vector3());
    const half = 47;
    const camera = new three.OrthographicCamera(
      -half,
      half,
      (half * (height - 20)) / width,
      (-half * (height - 20)) / width,
      1,
      500,
    );
    camera.up.set(0, 0, 1);
    camera.position.copy(centre).add(new three.Vector3(70, -130, 135));
    camera.lookAt(centre);
    const light = new three.DirectionalLight(0xffffff, 1.9);
    light.position.set(0.8, -0.35, 1.2);
    const scene = new three.Scene().add(part, light, new three.AmbientLight(0xffffff, 1.1));
    scene.background = new three.Color(0xffffff);
    renderer.render(scene, camera);
    const figure = document.body.appendChild(document.createElement("div"));
    figure.style.cssText = `width:${width}px;height:${height}px`;
    figure.append(
      Object.assign(new Image(width, height - 20), { src: renderer.domElement.toDataURL(), style: "display:block" }),
      tile.title,
    );
  }
}
