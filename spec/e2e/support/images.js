/** A PNG of one green pixel. */
export const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGMwmJAAAAIUASFY7zZ3AAAAAElFTkSuQmCC',
  'base64',
);

/** The same image at a given size in bytes. Readers ignore what follows its end. */
export const pngOfSize = (size) => Buffer.concat([PNG], size);
