// Drives three.js without a GPU and prints what it finds: node three-probe.mjs <path to src/Three.js>
import { pathToFileURL } from 'node:url';

let seed = 1;
Math.random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
console.warn = console.error = (message) => console.log('warning:', message);

const THREE = await import(pathToFileURL(process.argv[2]));
const { Vector2, Vector3, Matrix4, Quaternion, Euler, Box3, Mesh, Scene, Group } = THREE;

/** Keys are sorted, since a write that moves below `super()` may change their order. */
const sorted = (_, value) =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Functions are left out: one that a constructor put on `this` may now be a class method. */
const dataKeys = (object) =>
  Object.keys(object)
    .filter((key) => typeof object[key] !== 'function')
    .sort();

function show(label, action) {
  try {
    console.log(label, JSON.stringify(action(), sorted));
  } catch (error) {
    console.log(label, 'throws', error.name);
  }
}

show('maths', () => {
  const turn = new Quaternion().setFromEuler(new Euler(0.1, 0.2, 0.3));
  const matrix = new Matrix4().compose(new Vector3(1, 2, 3), turn, new Vector3(2, 2, 2));
  const box = new Box3(new Vector3(-1, -1, -1), new Vector3(1, 1, 1)).applyMatrix4(matrix);
  const hit = new THREE.Ray(new Vector3(1, 2, 20), new Vector3(0, 0, -1)).intersectBox(box, new Vector3());
  return [
    new Matrix4().getInverse(matrix),
    box.getBoundingSphere(new THREE.Sphere()),
    hit,
    new THREE.Color('teal').offsetHSL(0.1, 0, 0),
  ];
});

// Everything that is exported and can be made without arguments: its chain, keys, clone and JSON.
const names = Object.keys(THREE).filter((name) => typeof THREE[name] === 'function' && !/Renderer|^Audio/.test(name));
for (const name of names) {
  show(name, () => {
    const made = new THREE[name]();
    return [names.filter((other) => made instanceof THREE[other]), made.constructor.name, made.type, dataKeys(made)];
  });
  show(`${name} clone`, () => new THREE[name]().clone?.().constructor.name);
  show(`${name} JSON`, () => new THREE[name]().toJSON?.());
}

const scene = new Scene();
const mesh = new Mesh(new THREE.SphereBufferGeometry(1, 6, 4), new THREE.MeshStandardMaterial({ color: 0x336699 }));
const light = new THREE.PointLight(0xffffff, 2);
const camera = new THREE.PerspectiveCamera(50, 1, 1, 100);

show('events', () => {
  const heard = [];
  for (const type of ['added', 'removed'])
    mesh.addEventListener(type, (event) => heard.push([event.type, event.target === mesh]));
  const group = new Group().add(mesh).remove(mesh).add(mesh, light);
  group.position.set(1, 0, 0);
  group.rotation.y = 0.5;
  scene.add(group, camera, new Mesh(new THREE.BoxGeometry(1, 2, 3)));
  return heard;
});

show('scene graph', () => {
  scene.updateMatrixWorld();
  const hits = new THREE.Raycaster(new Vector3(1, 0.1, 9), new Vector3(0, 0, -1)).intersectObject(scene, true);
  return [mesh.matrixWorld, hits.map(({ distance }) => distance), scene.clone().toJSON()];
});

show('loading back', () => new THREE.ObjectLoader().parse(JSON.parse(JSON.stringify(scene))).toJSON());

const helpers = {
  PlaneHelper: [new THREE.Plane(new Vector3(0, 1, 0), 2), 3],
  Box3Helper: [new Box3().setFromObject(mesh)],
  BoxHelper: [mesh],
  CameraHelper: [camera],
  PointLightHelper: [light, 2],
  VertexNormalsHelper: [mesh, 2],
  FaceNormalsHelper: [scene.children[2], 2],
};
for (const [name, args] of Object.entries(helpers)) {
  show(name, () => {
    const helper = new THREE[name](...args);
    helper.updateMatrixWorld();
    return [helper.type, helper.size, helper.matrixWorld, helper.geometry.attributes.position.array];
  });
}

show('shapes', () => {
  const shape = new THREE.Shape([new Vector2(0, 0), new Vector2(2, 0), new Vector2(1, 2)]);
  const curve = new THREE.CatmullRomCurve3([new Vector3(), new Vector3(1, 1, 0), new Vector3(2, 0, 1)]);
  return [
    new THREE.ExtrudeBufferGeometry(shape, { depth: 1 }).attributes.position.array,
    curve.getSpacedPoints(3),
    curve.clone(),
  ];
});

show('animation', () => {
  const clip = new THREE.AnimationClip('move', 1, [
    new THREE.VectorKeyframeTrack('.position', [0, 1], [0, 0, 0, 2, 4, 6]),
  ]);
  const mixer = new THREE.AnimationMixer(mesh);
  mixer.clipAction(THREE.AnimationClip.parse(THREE.AnimationClip.toJSON(clip))).play();
  mixer.update(0.25);
  return [mesh.position, THREE.AnimationClip.toJSON(clip)];
});

show('legacy names', () => [
  new Vector3(1, 2, 3).lengthManhattan(),
  new Box3(new Vector3(), new Vector3(1, 1, 1)).size(new Vector3()),
  mesh.eulerOrder,
]);
