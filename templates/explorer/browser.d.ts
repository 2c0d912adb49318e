// What every browser has had since 2023, and Debian's TypeScript 4.8 does not know.

declare class CompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "deflate");
}

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> {
  constructor(format: "deflate");
}

interface FontFaceSet {
  add(font: FontFace): FontFaceSet;
}
