package rung;

import org.junit.platform.suite.api.IncludeClassNamePatterns;
import org.junit.platform.suite.api.SelectPackages;
import org.junit.platform.suite.api.Suite;

/** Keeps the page's tests in one JVM: one Chromium starts, and the other JVM has tests that mostly wait. */
@Suite
@SelectPackages("rung.page")
@IncludeClassNamePatterns(".*Test")
class AllPageTests {}
