import {
  arrayAdd,
  arrayAnyMatch,
  arrayAnyValue,
  arrayAppend,
  arrayAvg,
  arrayCompact,
  arrayConcat,
  arrayDims,
  arrayDistance,
  arrayDistinct,
  arrayElement,
  arrayExcept,
  arrayFilter,
  arrayFirst,
  arrayHas,
  arrayHasAll,
  arrayHasAny,
  arrayIntersect,
  arrayLength,
  arrayMax,
  arrayMin,
  arrayNdims,
  arrayNormalize,
  arrayPopBack,
  arrayPopFront,
  arrayPosition,
  arrayPositions,
  arrayPrepend,
  arrayProduct,
  arrayRemove,
  arrayRemoveAll,
  arrayRemoveN,
  arrayRepeat,
  arrayReplace,
  arrayReplaceAll,
  arrayReplaceN,
  arrayResize,
  arrayReverse,
  arrayScale,
  arraySlice,
  arraySort,
  arraySubtract,
  arraySum,
  arrayToString,
  arrayTransform,
  arrayUnion,
  arraysZip,
  empty,
  generateSeries,
  innerProduct,
  makeArray,
  stringToArray,
} from "./array.js";

/** Another name for `arrayAnyMatch`. */
export const anyMatch = arrayAnyMatch;

/** Another name for `makeArray`. */
export const array = makeArray;

/** Another name for `arrayConcat`. */
export const arrayCat = arrayConcat;

/** Another name for `arrayHas`. */
export const arrayContains = arrayHas;

/** Another name for `empty`. */
export const arrayEmpty = empty;

/** Another name for `arrayElement`. */
export const arrayExtract = arrayElement;

/** Another name for `arrayPosition`. */
export const arrayIndexof = arrayPosition;

/** Another name for `arrayToString`. */
export const arrayJoin = arrayToString;

/** Another name for `arrayAppend`. */
export const arrayPushBack = arrayAppend;

/** Another name for `arrayPrepend`. */
export const arrayPushFront = arrayPrepend;

/** Another name for `arrayHasAny`. */
export const arraysOverlap = arrayHasAny;

/** Another name for `innerProduct`. */
export const dotProduct = innerProduct;

/** Another name for `generateSeries`. */
export const genSeries = generateSeries;

/** Another name for `arrayAdd`. */
export const listAdd = arrayAdd;

/** Another name for `arrayAnyMatch`. */
export const listAnyMatch = arrayAnyMatch;

/** Another name for `arrayAnyValue`. */
export const listAnyValue = arrayAnyValue;

/** Another name for `arrayAppend`. */
export const listAppend = arrayAppend;

/** Another name for `arrayAvg`. */
export const listAvg = arrayAvg;

/** Another name for `arrayConcat`. */
export const listCat = arrayConcat;

/** Another name for `arrayCompact`. */
export const listCompact = arrayCompact;

/** Another name for `arrayConcat`. */
export const listConcat = arrayConcat;

/** Another name for `arrayHas`. */
export const listContains = arrayHas;

/** Another name for `arrayDims`. */
export const listDims = arrayDims;

/** Another name for `arrayDistance`. */
export const listDistance = arrayDistance;

/** Another name for `arrayDistinct`. */
export const listDistinct = arrayDistinct;

/** Another name for `arrayElement`. */
export const listElement = arrayElement;

/** Another name for `empty`. */
export const listEmpty = empty;

/** Another name for `arrayExcept`. */
export const listExcept = arrayExcept;

/** Another name for `arrayElement`. */
export const listExtract = arrayElement;

/** Another name for `arrayFilter`. */
export const listFilter = arrayFilter;

/** Another name for `arrayFirst`. */
export const listFirst = arrayFirst;

/** Another name for `arrayHas`. */
export const listHas = arrayHas;

/** Another name for `arrayHasAll`. */
export const listHasAll = arrayHasAll;

/** Another name for `arrayHasAny`. */
export const listHasAny = arrayHasAny;

/** Another name for `arrayPosition`. */
export const listIndexof = arrayPosition;

/** Another name for `arrayIntersect`. */
export const listIntersect = arrayIntersect;

/** Another name for `arrayToString`. */
export const listJoin = arrayToString;

/** Another name for `arrayLength`. */
export const listLength = arrayLength;

/** Another name for `arrayMax`. */
export const listMax = arrayMax;

/** Another name for `arrayMin`. */
export const listMin = arrayMin;

/** Another name for `arrayNdims`. */
export const listNdims = arrayNdims;

/** Another name for `arrayNormalize`. */
export const listNormalize = arrayNormalize;

/** Another name for `arrayHasAny`. */
export const listOverlap = arrayHasAny;

/** Another name for `arrayPopBack`. */
export const listPopBack = arrayPopBack;

/** Another name for `arrayPopFront`. */
export const listPopFront = arrayPopFront;

/** Another name for `arrayPosition`. */
export const listPosition = arrayPosition;

/** Another name for `arrayPositions`. */
export const listPositions = arrayPositions;

/** Another name for `arrayPrepend`. */
export const listPrepend = arrayPrepend;

/** Another name for `arrayProduct`. */
export const listProduct = arrayProduct;

/** Another name for `arrayAppend`. */
export const listPushBack = arrayAppend;

/** Another name for `arrayPrepend`. */
export const listPushFront = arrayPrepend;

/** Another name for `arrayRemove`. */
export const listRemove = arrayRemove;

/** Another name for `arrayRemoveAll`. */
export const listRemoveAll = arrayRemoveAll;

/** Another name for `arrayRemoveN`. */
export const listRemoveN = arrayRemoveN;

/** Another name for `arrayRepeat`. */
export const listRepeat = arrayRepeat;

/** Another name for `arrayReplace`. */
export const listReplace = arrayReplace;

/** Another name for `arrayReplaceAll`. */
export const listReplaceAll = arrayReplaceAll;

/** Another name for `arrayReplaceN`. */
export const listReplaceN = arrayReplaceN;

/** Another name for `arrayResize`. */
export const listResize = arrayResize;

/** Another name for `arrayReverse`. */
export const listReverse = arrayReverse;

/** Another name for `arrayScale`. */
export const listScale = arrayScale;

/** Another name for `arraySlice`. */
export const listSlice = arraySlice;

/** Another name for `arraySort`. */
export const listSort = arraySort;

/** Another name for `arraySubtract`. */
export const listSubtract = arraySubtract;

/** Another name for `arraySum`. */
export const listSum = arraySum;

/** Another name for `arrayToString`. */
export const listToString = arrayToString;

/** Another name for `arrayTransform`. */
export const listTransform = arrayTransform;

/** Another name for `arrayUnion`. */
export const listUnion = arrayUnion;

/** Another name for `arraysZip`. */
export const listZip = arraysZip;

/** Another name for `makeArray`. */
export const makeList = makeArray;

/** Another name for `stringToArray`. */
export const stringToList = stringToArray;
