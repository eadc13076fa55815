export { aspNet } from './asp-net.js';
export { django } from './django.js';
export { jsonApi, type JsonApiOptions } from './json-api.js';
export { laravel } from './laravel.js';
export { odata, type ODataOptions } from './odata/index.js';
export { rails } from './rails.js';
export { rest, type RestOptions } from './rest.js';
export { spring } from './spring.js';
