export { DocumentCache as Library } from './documents/document-cache.js';
