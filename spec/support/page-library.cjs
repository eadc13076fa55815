// Stands in for the library in the specs that run on its ES5 file, which Karma has loaded.
module.exports = window.EntityPool;
