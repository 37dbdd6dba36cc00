/** Lists calls and keeps those that have ended, with their recordings. */
package rung.call.log;
