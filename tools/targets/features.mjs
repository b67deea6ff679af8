// The features that Weft asks about: a name, the edition that brought it, and the entries of MDN's data that must all be there.

/** An edition that is not out yet. */
const NEXT = 9999;

/** @type {[name: string, edition: number, ...paths: string[]][]} */
export const javascript = [
  ['Es2015', 2015, 'statements.class', 'statements.let', 'statements.const', 'statements.for_of', 'statements.generator_function',
    'functions.arrow_functions', 'functions.default_parameters', 'functions.rest_parameters', 'operators.destructuring',
    'operators.destructuring.rest_in_arrays', 'operators.spread', 'operators.new_target', 'grammar.template_literals'],
  ['Modules', 2015, 'statements.import', 'statements.export'],
  ['RegExpUnicode', 2015, 'builtins.RegExp.unicode'],
  ['Exponent', 2016, 'operators.exponentiation', 'operators.exponentiation_assignment'],
  ['NestedRest', 2016, 'functions.rest_parameters.destructuring'],
  ['AsyncFunctions', 2017, 'statements.async_function', 'operators.async_function', 'functions.method_definitions.async_methods'],
  ['AsyncGenerators', 2018, 'statements.async_generator_function', 'functions.method_definitions.async_generator_methods'],
  ['ForAwait', 2018, 'statements.for_await_of'],
  ['ObjectRestSpread', 2018, 'operators.destructuring.rest_in_objects', 'operators.spread.spread_in_object_literals'],
  ['TemplateRevision', 2018, 'grammar.template_literals.template_literal_revision'],
  ['RegExpDotAll', 2018, 'builtins.RegExp.dotAll'],
  ['RegExpLookbehind', 2018, 'regular_expressions.lookbehind_assertion'],
  ['RegExpNamedGroups', 2018, 'regular_expressions.named_capturing_group'],
  ['RegExpProperties', 2018, 'regular_expressions.unicode_character_class_escape'],
  ['OptionalCatch', 2019, 'statements.try_catch.optional_catch_binding'],
  ['OptionalChains', 2020, 'operators.optional_chaining'],
  ['Coalescing', 2020, 'operators.nullish_coalescing'],
  ['BigInts', 2020, 'builtins.BigInt'],
  ['DynamicImport', 2020, 'operators.import'],
  ['ImportMeta', 2020, 'operators.import_meta'],
  ['ExportStarAs', 2020, 'statements.export.namespace'],
  ['GlobalThis', 2020, 'builtins.globalThis'],
  ['LogicalAssignment', 2021, 'operators.logical_and_assignment', 'operators.logical_or_assignment', 'operators.nullish_coalescing_assignment'],
  ['NumericSeparators', 2021, 'grammar.numeric_separators'],
  ['ClassFields', 2022, 'classes.public_class_fields', 'classes.static.class_fields'],
  ['PrivateMembers', 2022, 'classes.private_class_fields', 'classes.private_class_methods'],
  ['PrivateIn', 2022, 'classes.private_class_fields_in'],
  ['StaticBlocks', 2022, 'classes.static.initialization_blocks'],
  ['TopLevelAwait', 2022, 'operators.await.top_level'],
  ['StringExportNames', 2022, 'statements.export.arbitrary_module_namespace_identifier_names', 'statements.import.arbitrary_module_namespace_identifier_names'],
  ['RegExpIndices', 2022, 'builtins.RegExp.hasIndices'],
  ['RegExpSets', 2024, 'builtins.RegExp.unicodeSets'],
  ['RegExpModifiers', 2025, 'regular_expressions.modifier'],
  ['RegExpDuplicateNames', 2025, 'regular_expressions.named_capturing_group.duplicate_named_capturing_groups'],
  ['ImportAttributes', 2025, 'statements.import.import_attributes'],
  ['Using', NEXT, 'statements.using', 'statements.await_using'],
  ['ImportDefer', NEXT, 'statements.import.defer', 'operators.import.defer'],
  ['Decorators', NEXT],
];

/** Safari's fault with several importers of one waiting module cannot show in a bundle, where only an entry awaits. */
export const partialIsEnough = new Set(['TopLevelAwait']);

/** @type {[name: string, ...paths: string[]][]} */
export const css = [
  ['CssNesting', 'selectors.nesting'],
  ['CssIs', 'selectors.is'],
  ['CssWhere', 'selectors.where'],
  ['CssHas', 'selectors.has'],
  ['CssNotList', 'selectors.not.selector_list'],
  ['CssFocusVisible', 'selectors.focus-visible'],
  ['CssDir', 'selectors.dir'],
  ['CssMediaRanges', 'at-rules.media.range_syntax'],
  ['CssMediaOr', 'at-rules.media.or_syntax'],
  ['CssMediaResolution', 'at-rules.media.resolution'],
  ['CssCustomMedia', 'at-rules.custom-media'],
  ['CssLayers', 'at-rules.layer'],
  ['CssContainerQueries', 'at-rules.container'],
  ['CssScope', 'at-rules.scope'],
  ['CssHexAlpha', 'types.color.rgb_hexadecimal_notation.alpha_hexadecimal_notation'],
  ['CssSpacedColors', 'types.color.rgb.space_separated_parameters', 'types.color.hsl.space_separated_parameters',
    'types.color.rgb.alpha_parameter', 'types.color.hsl.alpha_parameter', 'types.color.rgb.float_values'],
  ['CssMixedColorParameters', 'types.color.rgb.mixed_type_parameters', 'types.color.hsl.mixed_type_parameters'],
  ['CssHwb', 'types.color.hwb'],
  ['CssLab', 'types.color.lab', 'types.color.lch'],
  ['CssOklab', 'types.color.oklab', 'types.color.oklch'],
  ['CssColorFunction', 'types.color.color'],
  ['CssColorMix', 'types.color.color-mix'],
  ['CssRelativeColors', 'types.color.rgb.relative_syntax', 'types.color.hsl.relative_syntax', 'types.color.oklch.relative_syntax'],
  ['CssLightDark', 'types.color.light-dark'],
  ['CssGradientDoublePositions', 'types.gradient.linear-gradient.doubleposition'],
  ['CssGradientInterpolation', 'types.gradient.linear-gradient.interpolation_color_space'],
  ['CssInset', 'properties.inset'],
  ['CssLogicalProperties', 'properties.margin-inline-start', 'properties.inset-inline-start'],
  ['CssLogicalShorthands', 'properties.margin-inline', 'properties.padding-block'],
  ['CssPlaceShorthands', 'properties.place-items', 'properties.place-content', 'properties.place-self'],
  ['CssOverflowShorthand', 'properties.overflow.multiple_keywords'],
  ['CssDisplayTwoValues', 'properties.display.multi-keyword_values'],
  ['CssClamp', 'types.clamp'],
  ['CssMinMax', 'types.min', 'types.max'],
  ['CssBackgroundClipText', 'properties.background-clip.text'],
];

/** Vendors' spellings that MDN lists under a standard name, but that take other values or mean something else. */
export const falseFriends =
  /^(is|line-clamp|text-combine-upright|scroll-snap-type|ruby-position|forced-color-adjust|ime-mode|max-inline-size|placeholder-shown) |^fit-content -webkit-fill/;
