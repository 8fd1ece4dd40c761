export { arrayRepeat, arrayResize, arraysZip, makeArray } from "./build.js";
export {
  arrayCompact,
  arrayRemove,
  arrayRemoveAll,
  arrayRemoveN,
  arrayReplace,
  arrayReplaceAll,
  arrayReplaceN,
} from "./edit.js";
export { arrayAnyValue, arrayElement, arrayPopBack, arrayPopFront, arraySlice } from "./extract.js";
export { arrayAnyMatch, arrayFilter, arrayFirst, arrayTransform } from "./higher-order.js";
export { arrayAppend, arrayConcat, arrayPrepend, flatten } from "./join.js";
export { arrayMax, arrayMin, arrayReverse, arraySort } from "./order.js";
export { generateSeries, range } from "./range.js";
export { arrayHas, arrayPosition, arrayPositions } from "./search.js";
export {
  arrayDistinct,
  arrayExcept,
  arrayHasAll,
  arrayHasAny,
  arrayIntersect,
  arrayUnion,
} from "./sets.js";
export { arrayDims, arrayLength, arrayNdims, cardinality, empty } from "./shape.js";
export { arrayToString, stringToArray } from "./text.js";
export {
  arrayAdd,
  arrayAvg,
  arrayDistance,
  arrayNormalize,
  arrayProduct,
  arrayScale,
  arraySubtract,
  arraySum,
  cosineDistance,
  innerProduct,
} from "./vectors.js";
