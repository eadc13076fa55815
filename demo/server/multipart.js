import express from 'express';
import { Refusal } from './refusal.js';

/** Puts the value of `stores[0][name]` at `body.stores[0].name`. With no prototypes, any name is safe. */
function place(body, name, value) {
  const path = name.split(/[[\]]+/).filter(Boolean);
  if (path.length > 5) throw new Refusal(400, 'A field of the form is nested too deeply.');
  let parent = body;
  for (const key of path.slice(0, -1)) {
    parent = parent[key] ??= Object.create(null);
    if (Object.getPrototypeOf(parent)) throw new Refusal(400, 'The form gives a field twice.');
  }
  parent[path.at(-1)] = value;
}

async function parse(request, _response, next) {
  if (!Buffer.isBuffer(request.body)) return next();
  const form = await new Response(request.body, { headers: { 'Content-Type': request.get('Content-Type') } })
    .formData()
    .catch(() => Promise.reject(new Refusal(400, 'The multipart body cannot be read.')));
  request.body = Object.create(null);
  for (const [name, value] of form) {
    place(request.body, name, typeof value === 'string' ? value : Buffer.from(await value.arrayBuffer()));
  }
  next();
}

/** Reads a multipart form into `request.body`, with each file as a Buffer. One past `limit` gets 413. */
export const readMultipart = ({ limit }) => [express.raw({ type: 'multipart/form-data', limit }), parse];
