/** Thrown on reading a part of a subject that hand-written code leaves to run time, such as a clone's columns. */
export class Unstated extends Error {}
