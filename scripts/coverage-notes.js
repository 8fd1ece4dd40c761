export const NOTES={DataFrame:[],SessionContext:[],Expr:[],functions:[]};
