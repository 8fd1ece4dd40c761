// Table functions are called from SQL, so they add no member to `functions`.
import "./series.js";
