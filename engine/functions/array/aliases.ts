import * as build from "./build.js";
import * as edit from "./edit.js";
import * as extract from "./extract.js";
import * as higherOrder from "./higher-order.js";
import * as join from "./join.js";
import * as order from "./order.js";
import * as range from "./range.js";
import * as search from "./search.js";
import * as sets from "./sets.js";
import * as shape from "./shape.js";
import * as text from "./text.js";
import * as vectors from "./vectors.js";

/** Another name for `arrayAnyMatch`. */
export const anyMatch = higherOrder.arrayAnyMatch;

/** Another name for `makeArray`. */
export const array = build.makeArray;

/** Another name for `arrayConcat`. */
export const arrayCat = join.arrayConcat;

/** Another name for `arrayHas`. */
export const arrayContains = search.arrayHas;

/** Another name for `empty`. */
export const arrayEmpty = shape.empty;

/** Another name for `arrayElement`. */
export const arrayExtract = extract.arrayElement;

/** Another name for `arrayPosition`. */
export const arrayIndexof = search.arrayPosition;

/** Another name for `arrayToString`. */
export const arrayJoin = text.arrayToString;

/** Another name for `arrayAppend`. */
export const arrayPushBack = join.arrayAppend;

/** Another name for `arrayPrepend`. */
export const arrayPushFront = join.arrayPrepend;

/** Another name for `arrayHasAny`. */
export const arraysOverlap = sets.arrayHasAny;

/** Another name for `innerProduct`. */
export const dotProduct = vectors.innerProduct;

/** Another name for `generateSeries`. */
export const genSeries = range.generateSeries;

/** Another name for `arrayAdd`. */
export const listAdd = vectors.arrayAdd;

/** Another name for `arrayAnyMatch`. */
export const listAnyMatch = higherOrder.arrayAnyMatch;

/** Another name for `arrayAnyValue`. */
export const listAnyValue = extract.arrayAnyValue;

/** Another name for `arrayAppend`. */
export const listAppend = join.arrayAppend;

/** Another name for `arrayAvg`. */
export const listAvg = vectors.arrayAvg;

/** Another name for `arrayConcat`. */
export const listCat = join.arrayConcat;

/** Another name for `arrayCompact`. */
export const listCompact = edit.arrayCompact;

/** Another name for `arrayConcat`. */
export const listConcat = join.arrayConcat;

/** Another name for `arrayHas`. */
export const listContains = search.arrayHas;

/** Another name for `arrayDims`. */
export const listDims = shape.arrayDims;

/** Another name for `arrayDistance`. */
export const listDistance = vectors.arrayDistance;

/** Another name for `arrayDistinct`. */
export const listDistinct = sets.arrayDistinct;

/** Another name for `arrayElement`. */
export const listElement = extract.arrayElement;

/** Another name for `empty`. */
export const listEmpty = shape.empty;

/** Another name for `arrayExcept`. */
export const listExcept = sets.arrayExcept;

/** Another name for `arrayElement`. */
export const listExtract = extract.arrayElement;

/** Another name for `arrayFilter`. */
export const listFilter = higherOrder.arrayFilter;

/** Another name for `arrayFirst`. */
export const listFirst = higherOrder.arrayFirst;

/** Another name for `arrayHas`. */
export const listHas = search.arrayHas;

/** Another name for `arrayHasAll`. */
export const listHasAll = sets.arrayHasAll;

/** Another name for `arrayHasAny`. */
export const listHasAny = sets.arrayHasAny;

/** Another name for `arrayPosition`. */
export const listIndexof = search.arrayPosition;

/** Another name for `arrayIntersect`. */
export const listIntersect = sets.arrayIntersect;

/** Another name for `arrayToString`. */
export const listJoin = text.arrayToString;

/** Another name for `arrayLength`. */
export const listLength = shape.arrayLength;

/** Another name for `arrayMax`. */
export const listMax = order.arrayMax;

/** Another name for `arrayMin`. */
export const listMin = order.arrayMin;

/** Another name for `arrayNdims`. */
export const listNdims = shape.arrayNdims;

/** Another name for `arrayNormalize`. */
export const listNormalize = vectors.arrayNormalize;

/** Another name for `arrayHasAny`. */
export const listOverlap = sets.arrayHasAny;

/** Another name for `arrayPopBack`. */
export const listPopBack = extract.arrayPopBack;

/** Another name for `arrayPopFront`. */
export const listPopFront = extract.arrayPopFront;

/** Another name for `arrayPosition`. */
export const listPosition = search.arrayPosition;

/** Another name for `arrayPositions`. */
export const listPositions = search.arrayPositions;

/** Another name for `arrayPrepend`. */
export const listPrepend = join.arrayPrepend;

/** Another name for `arrayProduct`. */
export const listProduct = vectors.arrayProduct;

/** Another name for `arrayAppend`. */
export const listPushBack = join.arrayAppend;

/** Another name for `arrayPrepend`. */
export const listPushFront = join.arrayPrepend;

/** Another name for `arrayRemove`. */
export const listRemove = edit.arrayRemove;

/** Another name for `arrayRemoveAll`. */
export const listRemoveAll = edit.arrayRemoveAll;

/** Another name for `arrayRemoveN`. */
export const listRemoveN = edit.arrayRemoveN;

/** Another name for `arrayRepeat`. */
export const listRepeat = build.arrayRepeat;

/** Another name for `arrayReplace`. */
export const listReplace = edit.arrayReplace;

/** Another name for `arrayReplaceAll`. */
export const listReplaceAll = edit.arrayReplaceAll;

/** Another name for `arrayReplaceN`. */
export const listReplaceN = edit.arrayReplaceN;

/** Another name for `arrayResize`. */
export const listResize = build.arrayResize;

/** Another name for `arrayReverse`. */
export const listReverse = order.arrayReverse;

/** Another name for `arrayScale`. */
export const listScale = vectors.arrayScale;

/** Another name for `arraySlice`. */
export const listSlice = extract.arraySlice;

/** Another name for `arraySort`. */
export const listSort = order.arraySort;

/** Another name for `arraySubtract`. */
export const listSubtract = vectors.arraySubtract;

/** Another name for `arraySum`. */
export const listSum = vectors.arraySum;

/** Another name for `arrayToString`. */
export const listToString = text.arrayToString;

/** Another name for `arrayTransform`. */
export const listTransform = higherOrder.arrayTransform;

/** Another name for `arrayUnion`. */
export const listUnion = sets.arrayUnion;

/** Another name for `arraysZip`. */
export const listZip = build.arraysZip;

/** Another name for `makeArray`. */
export const makeList = build.makeArray;

/** Another name for `stringToArray`. */
export const stringToList = text.stringToArray;
